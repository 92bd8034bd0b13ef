namespace LensScanner.Metrology.Reflection;

/// <summary>The errors of a bench that are the same at every visit to a place. Stored calibrations use these names.</summary>
internal enum MapKind
{
    /// <summary>How much farther along the stage is than it says, with the period of its screw.</summary>
    StagePeriodic,

    /// <summary>The same, changing slowly over the travel.</summary>
    StageLinearity,

    /// <summary>The angle by which the stage turns the returning beam toward greater b, in rad.</summary>
    Turn,
    CarriagePeriodic,
    CarriageLinearity,

    /// <summary>How much farther from the lens the carriage holds the detector.</summary>
    Straightness,

    /// <summary>How much too great the detector's reading is.</summary>
    DetectorLinearity,
}

/// <summary>
/// One such error over a range of places, as a sum of fixed shapes. They are scaled so that coefficients of 0 ± 1 give what a data
/// sheet says. Stored calibrations hold those coefficients, so the shapes must never change.
/// </summary>
/// <param name="U">The error's rms; for <see cref="MapKind.Turn"/>, that of its steady change from end to end.</param>
/// <param name="Pitch">The period of a periodic error.</param>
internal sealed record ErrorMap(MapKind Kind, double From, double To, double U, double? Pitch = null)
{
    /// <summary>A screw errs mostly once a turn, and with the rest of the variance twice.</summary>
    private const double OnceATurn = 0.8;

    /// <summary>A stage's turn is taken to waver about its steady change by this part of it.</summary>
    private const double Waviness = 1.0 / 8;

    /// <summary>The sines run this many correlation lengths past each end, so that the error is as free there as in the middle.</summary>
    private const double Margin = 1.5;

    /// <summary>Waves shorter than 2π over this, in correlation lengths, hold a thousandth of the variance and are left out.</summary>
    private const double Cutoff = 3.3;

    internal int Count => Pitch is not null ? 4 : Sines + (Kind == MapKind.Turn ? 1 : 0);

    internal string Name => NameOf(Kind);

    internal string Unit => Kind == MapKind.Turn ? "rad" : "mm";

    /// <summary>How many correlation lengths the range holds: a slow error stays much the same over one.</summary>
    private double Lengths => Kind == MapKind.DetectorLinearity ? 4 : 8;

    private int Sines => (int)Math.Ceiling(Cutoff * (Lengths + (2 * Margin)) / Math.PI);

    internal static string NameOf(MapKind kind) => kind switch
    {
        MapKind.StagePeriodic => "stage's periodic error",
        MapKind.StageLinearity => "stage's non-linearity",
        MapKind.Turn => "stage's turn",
        MapKind.CarriagePeriodic => "carriage's periodic error",
        MapKind.CarriageLinearity => "carriage's non-linearity",
        MapKind.Straightness => "carriage's straightness",
        _ => "detector's non-linearity",
    };

    /// <summary>Whether it describes the same error over the same places, whatever its size.</summary>
    internal bool Matches(ErrorMap other) => Kind == other.Kind && Pitch == other.Pitch && (Pitch is not null || (From <= other.From && To >= other.To));

    /// <summary>Each shape's value at some places, as [shape][place].</summary>
    internal double[][] Shapes(ReadOnlySpan<double> places)
    {
        var shapes = new double[Count][];
        for (var shape = 0; shape < shapes.Length; shape++)
        {
            shapes[shape] = new double[places.Length];
        }

        if (Pitch is { } pitch)
        {
            FillHarmonics(places, pitch, shapes);
        }
        else
        {
            FillSines(places, shapes);
        }

        return shapes;
    }

    private void FillHarmonics(ReadOnlySpan<double> places, double pitch, double[][] shapes)
    {
        var first = U * Math.Sqrt(OnceATurn);
        var second = U * Math.Sqrt(1 - OnceATurn);
        for (var i = 0; i < places.Length; i++)
        {
            var (sine, cosine) = Math.SinCos(Math.Tau * places[i] / pitch);
            shapes[0][i] = first * cosine;
            shapes[1][i] = first * sine;
            shapes[2][i] = second * ((cosine * cosine) - (sine * sine));
            shapes[3][i] = second * 2 * sine * cosine;
        }
    }

    /// <summary>A sine series whose variances follow the spectrum of the covariance exp(−s²/2), with s in correlation lengths.</summary>
    private void FillSines(ReadOnlySpan<double> places, double[][] shapes)
    {
        var width = Lengths + (2 * Margin);
        var rms = Kind == MapKind.Turn ? Waviness * U : U;
        var sizes = new double[Sines];
        for (var k = 0; k < sizes.Length; k++)
        {
            var frequency = (k + 1) * Math.PI / width;
            sizes[k] = rms * Math.Sqrt(2 / width * Math.Sqrt(Math.Tau) * Math.Exp(-frequency * frequency / 2));
        }

        for (var i = 0; i < places.Length; i++)
        {
            var part = (places[i] - From) / (To - From);
            var (sine, cosine) = Math.SinCos(Math.PI * Math.Clamp(((part * Lengths) + Margin) / width, 0, 1));
            var before = 0.0;
            for (var k = 0; k < sizes.Length; k++)
            {
                shapes[k][i] = sizes[k] * sine;
                (before, sine) = (sine, (2 * cosine * sine) - before);
            }

            if (Kind == MapKind.Turn)
            {
                shapes[^1][i] = U * (part - 0.5);
            }
        }
    }
}
