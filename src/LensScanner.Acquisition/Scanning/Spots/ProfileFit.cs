using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>Fits one Gaussian spot, and then two, to the levels and positions of an <see cref="EdgeProfile"/>, together with the chip.</summary>
/// <param name="chip">What is known of the chip so far.</param>
/// <param name="uEdge">How well its edges are known, in mm.</param>
internal sealed class ProfileFit(List<ChipLook> looks, DetectorSettings settings, Chip chip, double uEdge)
{
    /// <summary>In mm, for a rig file that states no noise.</summary>
    public const double UsualNoise = 0.01;

    /// <summary>A PSD's resistive length is specified to a few percent.</summary>
    public const double UsualUScale = 0.02;

    /// <summary>Some PSDs give their level in whole percent.</summary>
    private const double ULevel = 0.003;

    /// <summary>Of the level, for the laser's flicker and the chip's uneven response.</summary>
    private const double RelativeULevel = 0.01;

    /// <summary>The level at which a PSD's electronics double the variance of a position.</summary>
    private const double NoisyLevel = 0.1;

    /// <summary>By how much a second spot must lower χ². Chance does that once in 10⁵ with three more parameters.</summary>
    private const double LeastGain = 26;

    /// <summary>It must also take away this part of χ², which it does not for a spot that is only moving, or far from Gaussian.</summary>
    private const double LeastPartGained = 0.5;

    private const int ChipParameters = 3;
    private const int SpotParameters = 3;

    /// <summary>In mm. A fit that starts from a wide spot feels every look.</summary>
    private const double StartingSigma = 0.5;

    /// <summary>An uncertainty that takes a number out of the fit.</summary>
    private const double Ignored = 1e3;

    private static readonly FitOptions Options = new() { Tolerance = 0.02, MaxIterations = 150 };

    private readonly FitData _data = DataOf(looks, settings);

    public static double NoiseOfPosition(DetectorSettings settings, double level)
    {
        var noise = (settings.U ?? UsualNoise) * double.Hypot(1, NoisyLevel / Math.Max(level, ULevel));
        return double.Hypot(noise, Math.Max(settings.ULinearity ?? 0, UsualNoise / 2));
    }

    /// <returns>Null if no spot explains the looks at all.</returns>
    public (Inspection Inspection, Chip Chip)? Solve()
    {
        var placed = looks.FindAll(look => look.HasPosition);
        if (placed.Count == 0)
        {
            return null;
        }

        var light = looks.Max(look => look.Reading.Level);
        var centroid = placed.Sum(look => look.Centroid * look.Reading.Level) / placed.Sum(look => look.Reading.Level);
        var lowest = placed[0].Centroid;
        var highest = placed[^1].Centroid;
        var one = Fit(new SpotEstimate(centroid, Math.Max(StartingSigma, (highest - lowest) / 4), light));
        var whole = one is null ? new SpotEstimate(centroid, StartingSigma, light) : SpotOf([.. one.Values], 0);
        var misfit = one?.ChiSquared ?? double.PositiveInfinity;
        var inspection = new Inspection(whole) { USigma = whole.Sigma * one?.Uncertainty(ChipParameters + 1) * Math.Max(1, one?.ScatterRatio ?? 1) };
        var two = misfit > LeastGain ? BestOfTwo(whole, lowest, highest, light) : null;
        if (two is null || misfit - two.ChiSquared < Math.Max(LeastGain, LeastPartGained * misfit))
        {
            return one is null ? null : (inspection, ChipOf([.. one.Values]));
        }

        double[] values = [.. two.Values];
        var first = SpotOf(values, 0);
        var second = SpotOf(values, 1);
        return (inspection with { Pair = first.B < second.B ? (first, second) : (second, first) }, ChipOf(values));
    }

    private static FitData DataOf(List<ChipLook> looks, DetectorSettings settings)
    {
        double[] Column(Func<ChipLook, double> value) => [.. looks.Select(value)];
        double OfLevel(ChipLook look) => look.Reading.State == SpotState.Saturated ? Ignored : double.Hypot(ULevel, RelativeULevel * look.Reading.Level);
        double OfPosition(ChipLook look) => look.HasPosition ? NoiseOfPosition(settings, look.Reading.Level) : Ignored;
        return new FitData(
            looks.Count,
            [new("carriage", Column(look => look.Carriage))],
            [new("level", Column(look => look.Reading.Level), Column(OfLevel)), new("x", Column(look => look.Reading.X), Column(OfPosition))]);
    }

    private static Chip ChipOf(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    /// <summary>Width and light are fitted as logarithms, which keeps them positive.</summary>
    private static SpotEstimate SpotOf(ReadOnlySpan<double> values, int which)
    {
        var own = values[(ChipParameters + (which * SpotParameters))..];
        return new(own[0], Math.Exp(own[1]), Math.Exp(own[2]));
    }

    private static void Predict(ReadOnlySpan<double> inputs, ReadOnlySpan<double> values, Span<double> outputs) =>
        (outputs[0], outputs[1]) = values.Length > ChipParameters + SpotParameters
            ? ChipOf(values).Read(inputs[0], SpotOf(values, 0), SpotOf(values, 1))
            : ChipOf(values).Read(inputs[0], SpotOf(values, 0));

    /// <summary>The fit has false minima, so it starts from two like spots, from the outermost light, and from a faint spot on either side.</summary>
    private FitResult? BestOfTwo(SpotEstimate whole, double lowest, double highest, double light)
    {
        const double Faint = 0.15, Beside = 4;
        var half = new SpotEstimate(whole.B, Math.Min(StartingSigma, whole.Sigma / 2), light / 2);
        var main = whole with { Sigma = Math.Min(StartingSigma, whole.Sigma) };
        var faint = main with { Light = Faint * light };
        SpotEstimate[][] starts =
        [
            [half with { B = lowest, Sigma = StartingSigma }, half with { B = highest, Sigma = StartingSigma }],
            [half with { B = whole.B - whole.Sigma }, half with { B = whole.B + whole.Sigma }],
            [main, faint with { B = Math.Min(lowest, whole.B - (Beside * main.Sigma)) }],
            [main, faint with { B = Math.Max(highest, whole.B + (Beside * main.Sigma)) }],
        ];
        FitResult? best = null;
        foreach (var start in starts)
        {
            var fit = Fit(start);
            if (fit?.ChiSquared < (best?.ChiSquared ?? double.PositiveInfinity))
            {
                best = fit;
            }

            if (best?.ChiSquared < looks.Count)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The loose priors on a spot only keep one that the looks say little about from running away.</summary>
    private FitResult? Fit(params SpotEstimate[] spots)
    {
        List<Parameter> parameters =
        [
            Parameter.Known("low edge", chip.Low, uEdge),
            Parameter.Known("high edge", chip.High, uEdge),
            Parameter.Known("scale", chip.Scale, UsualUScale),
        ];
        foreach (var spot in spots)
        {
            parameters.Add(Parameter.Known("b", spot.B, 5));
            parameters.Add(Parameter.Known("log of width", Math.Log(spot.Sigma), 1));
            parameters.Add(Parameter.Known("log of light", Math.Log(spot.Light), 2));
        }

        try
        {
            return Fitter.Fit(new FunctionModel(Predict), _data, parameters, Options);
        }
        catch (FitException)
        {
            return null;
        }
    }
}
