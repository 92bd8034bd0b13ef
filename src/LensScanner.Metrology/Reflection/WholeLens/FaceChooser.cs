using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.LensPower;
using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Reflection;

/// <summary>Decides which of two reflections is the front's, by fitting a lens both ways round.</summary>
internal static class FaceChooser
{
    /// <summary>An even sample of so many points decides as well as all of them.</summary>
    private const int MostPoints = 200;

    /// <summary>A curve shows its shape only with more points than its slope and its zero take.</summary>
    private const int LeastPoints = 4;

    /// <summary>However alike the shapes are, noise favours the wrong way by this much χ² less than once in 30,000 scans.</summary>
    private const double Convincing = 16;

    /// <summary>This much χ² makes one way 50 times as likely as the other.</summary>
    private const double Likely = 8;

    /// <summary>Points that scatter up to so many times as much as stated are still taken to follow the model.</summary>
    private const double TolerableScatter = 2;

    /// <summary>With so much χ² for each point from the front alone, no back can make the scatter tolerable.</summary>
    private const double Hopeless = 2 * TolerableScatter * TolerableScatter;

    /// <summary>In 1/mm. A curvature that is zero to within this is a flat's by design; for a back's spot that would be a rare chance.</summary>
    private const double SharpFlat = 2e-5;

    /// <summary>A nominal value picks the reading that it is this much nearer to than the two are to each other.</summary>
    private const double NearNominal = 0.25;

    /// <summary>What the weighing of the two spots may be off by, and what a little dust or absorption takes.</summary>
    private const double LightAllowance = 0.025;

    private const double LeastThickness = 0.3;
    private const double LeastIndex = 1.43;
    private const double GreatestIndex = 1.9;

    public static FaceChoice Choose(Readings readings, Geometry geometry, SurfaceOptions options, StatedLens lens)
    {
        var sample = Sample(readings, options);
        var material = lens.Material();
        var byLight = ByLight(sample, material?.Index.Value);
        options = options with { Method = SurfaceMethod.Exact, Exclude = [] };
        sample = WithSpotUncertainty(sample, geometry, options);
        var ways = BothWays(sample, geometry, options, lens, material);
        if (ways is not [{ } straight, { } swapped])
        {
            return OfOneWay(ways, sample, byLight);
        }

        if (ByShapes(straight, swapped, sample, Convincing) is { } isSwapped)
        {
            return new(isSwapped, FaceGround.Shapes);
        }

        var byShapes = ByShapes(straight, swapped, sample, Likely);
        if (options.Model == SurfaceModel.Sphere && !Fits(straight.Whole) && !Fits(swapped.Whole))
        {
            // The front may be no sphere, and the glass not the one stated. But so may the back, which no fit here allows for.
            var richer = BothWays(sample, geometry, options with { Model = SurfaceModel.Conic }, lens, material: null);
            byShapes = richer is [{ } first, { } second] ? ByShapes(first, second, sample, Convincing) : null;
        }

        if (sample.Other!.IsStatedBack)
        {
            return new(false, FaceGround.Stated);
        }

        var (one, other) = (straight.Front.Curvature, swapped.Front.Curvature);
        if (Math.Abs(one.Value - other.Value) < one.StandardUncertainty)
        {
            return new(false, FaceGround.Alike);
        }

        if (Nearer(1 / lens.NominalRadius, one.Value, other.Value) is { } byRadius)
        {
            return new(byRadius, FaceGround.Nominal);
        }

        var byPower = Nearer(lens.NominalPower, PowerOf(straight), PowerOf(swapped));
        (FaceGround Ground, bool? IsSwapped)[] signs =
            [(FaceGround.Plano, ByFlatness(straight, swapped)), (FaceGround.Shapes, byShapes), (FaceGround.Light, byLight), (FaceGround.Nominal, byPower)];
        var given = Array.FindAll(signs, sign => sign.IsSwapped is not null);
        if (given.Length > 0 && Array.TrueForAll(given, sign => sign.IsSwapped == given[0].IsSwapped))
        {
            return new(given[0].IsSwapped!.Value, given[0].Ground) { IsAssumed = given is [(not FaceGround.Plano, _)] };
        }

        return new(given is [var strongest, ..] ? strongest.IsSwapped!.Value : Cost(swapped) < Cost(straight) - 2, FaceGround.Open);
    }

    private static Readings Sample(Readings readings, SurfaceOptions options)
    {
        var kept = Enumerable.Range(0, readings.Count).Except(options.Exclude).ToList();
        return readings.Select(PaperPlots.Sample(kept.Count, MostPoints).ConvertAll(i => kept[i]));
    }

    /// <summary>Where u(b) is not stated, both ways are held to the scatter of the curve that fits a single face better.</summary>
    private static Readings WithSpotUncertainty(Readings readings, Geometry geometry, SurfaceOptions options)
    {
        if (readings.UB is not null)
        {
            return readings;
        }

        var scatters = new[] { readings, readings.Swapped() with { UB = null } }.Select(way => Try(() => LensFit.OfFront(way, geometry, options)))
            .OfType<LensFit>().Where(fit => fit.Front.DegreesOfFreedom >= LeastPoints).Select(fit => fit.Front.Readings.UB!.Value[0]).ToList();
        return scatters.Count == 0 ? readings : readings with { UB = scatters.Min() };
    }

    /// <summary>As given, and swapped. A way is null if its front fits no surface at all, and has no whole fit if no back suits it.</summary>
    private static LensFit?[] BothWays(Readings readings, Geometry geometry, SurfaceOptions options, StatedLens lens, LensMaterial? material)
    {
        return [Fit(readings), Fit(readings.Swapped())];

        LensFit? Fit(Readings way)
        {
            var front = Try(() => LensFit.OfFront(way, geometry, options));
            if (front is null || front.Front.ChiSquared > Hopeless * way.Count)
            {
                return front;
            }

            var thickness = lens.StatedThickness() ?? LensFit.AnyThickness;
            return Try(() => Possible(front.WithBack(thickness, material?.Index ?? LensFit.AnyIndex, lens.BackShape))) ?? front;
        }
    }

    /// <summary>Taken the wrong way round, a lens often fits best with a thickness below zero or an index below any glass's. It may have neither.</summary>
    private static LensFit Possible(LensFit fit)
    {
        (Term Term, double Least)[] bounds = [(Term.Thickness, LeastThickness), (Term.Index, LeastIndex), (Term.Thickness, LeastThickness)];
        foreach (var (term, least) in bounds)
        {
            var held = fit.Problem!.With(term, least, 0);
            if (fit.Whole!.Values[(int)term] < least && fit.Problem[term].Value > least && held.TrySolve() is { } whole)
            {
                fit = fit with { Problem = held.StartedAt(whole.Values), Whole = whole };
            }
        }

        return fit;
    }

    private static LensFit? Try(Func<LensFit> fit)
    {
        try
        {
            return fit();
        }
        catch (BadInputException)
        {
            // That a way cannot be fitted is the finding.
            return null;
        }
    }

    /// <summary>One way gave no fit, for want of points or because no face could have made its curve.</summary>
    private static FaceChoice OfOneWay(LensFit?[] ways, Readings sample, bool? byLight)
    {
        var isSwapped = ways is [null, not null];
        if (HasShapes(sample) && Fits(ways[isSwapped ? 1 : 0]?.Whole))
        {
            return new(isSwapped, FaceGround.Shapes);
        }

        if (sample.Other!.IsStatedBack)
        {
            return new(false, FaceGround.Stated);
        }

        return byLight == isSwapped ? new(isSwapped, FaceGround.Light) { IsAssumed = true } : new(isSwapped, FaceGround.Open);
    }

    private static bool HasShapes(Readings sample) => Math.Min(sample.Measured().Count, sample.Other!.Count) >= LeastPoints;

    private static bool Fits(FitResult? fit) => fit is not null && !(fit.ScatterRatio > TolerableScatter);

    /// <summary>Without a whole fit, the front's χ² is the least that the whole one's could be.</summary>
    private static double Cost(LensFit way) => way.Whole?.ChiSquared ?? way.Front.ChiSquared;

    private static bool? ByShapes(LensFit straight, LensFit swapped, Readings sample, double margin)
    {
        var isSwapped = Cost(swapped) < Cost(straight);
        var (better, worse) = isSwapped ? (swapped, straight) : (straight, swapped);
        if (!HasShapes(sample) || !Fits(better.Whole))
        {
            return null;
        }

        var scatter = Math.Max(1, better.Whole!.ChiSquared / Math.Max(1, better.Whole.DegreesOfFreedom));
        return Cost(worse) - Cost(better) > margin * scatter ? isSwapped : null;
    }

    private static bool? ByFlatness(LensFit straight, LensFit swapped)
    {
        return IsFlat(straight.Front) == IsFlat(swapped.Front) ? null : IsFlat(swapped.Front);

        static bool IsFlat(SurfaceResult face) =>
            face.Curvature.StandardUncertainty < SharpFlat && Math.Abs(face.Curvature.Value) < 3.5 * face.Curvature.StandardUncertainty;
    }

    /// <summary>The back's light has twice gone through the front, which passes 1 − F of it. Any other ratio is a coating's, and tells nothing.</summary>
    private static bool? ByLight(Readings readings, double? index)
    {
        if (readings.Details.Light is not { } first || readings.Other!.Details.Light is not { } second)
        {
            return null;
        }

        var ratios = first.Zip(second, (one, other) => Math.Log(other / one)).Where(double.IsFinite).ToList();
        if (ratios.Count == 0)
        {
            return null;
        }

        var ratio = ratios.Median();
        var noise = ratios.Count < 2 ? 0 : 2 * ratios.StandardDeviation() / Math.Sqrt(ratios.Count);
        var loss = Math.Abs(ratio);
        var isBare = loss > Loss(index ?? LeastIndex) - LightAllowance - noise && loss < Loss(index ?? GreatestIndex) + LightAllowance + noise;
        return isBare && loss > LightAllowance + noise ? ratio > 0 : null;

        static double Loss(double n) => -2 * Math.Log(1 - Math.Pow((n - 1) / (n + 1), 2));
    }

    /// <returns>Whether it is the second that the nominal value picks, or null if it picks neither.</returns>
    private static bool? Nearer(double? nominal, double first, double second)
    {
        if (nominal is not { } wanted)
        {
            return null;
        }

        var near = NearNominal * Math.Abs(first - second);
        if (Math.Abs(first - wanted) < near)
        {
            return false;
        }

        return Math.Abs(second - wanted) < near ? true : null;
    }

    private static double PowerOf(LensFit way) => way.Whole?.Values is { } terms
        ? Optics.BackVertexPowerOfCurvatures(terms[(int)Term.Curvature], terms[(int)Term.BackCurvature], terms[(int)Term.Thickness], terms[(int)Term.Index])
        : double.NaN;
}
