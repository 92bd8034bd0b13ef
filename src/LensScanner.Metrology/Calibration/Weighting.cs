namespace LensScanner.Metrology.Calibration;

internal enum WeightingKind
{
    /// <summary>The scatter is the same everywhere.</summary>
    Absolute,

    /// <summary>The scatter is a part of the reading.</summary>
    Relative,

    /// <summary>The scatter is a part of the reading, but no smaller than it is at a fifth of full scale.</summary>
    Mixed,
}

/// <summary>How the scatter of an output depends on its size.</summary>
/// <param name="Floor">The output below which the scatter falls no further.</param>
internal sealed record Weighting(WeightingKind Kind, double Floor)
{
    public static Weighting Of(WeightingKind kind, double[] outputs) => new(kind, kind switch
    {
        WeightingKind.Relative => Math.Max(outputs.Select(Math.Abs).Where(size => size > 0).Min(), 1e-6 * outputs.Max(Math.Abs)),
        WeightingKind.Mixed => outputs.Max(Math.Abs) / 5,
        _ => 1,
    });

    /// <summary>The scatter at an output is in proportion to this.</summary>
    public double ScaleAt(double output) => Kind == WeightingKind.Absolute ? 1 : Math.Max(Math.Abs(output), Floor);
}
