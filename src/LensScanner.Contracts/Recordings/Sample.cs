using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Contracts;

/// <summary>Why a sample has no value. The store holds these names.</summary>
internal enum Gap
{
    Dark,
    Saturated,
    Edge,

    /// <summary>A camera cannot tell the spot from the back face's.</summary>
    Ghost,

    /// <summary>The carriage is moving after the spot.</summary>
    Following,

    /// <summary>The carriage is looking for a spot that it has lost.</summary>
    Searching,

    /// <summary>A sensor is out of its band.</summary>
    Ambient,

    /// <summary>A device failed, or the recording was stopped and went on later.</summary>
    Interrupted,

    /// <summary>No curvature would send the spot there.</summary>
    Impossible,
}

/// <summary>One reading of the detector: a curvature, or a gap that lasts until the next sample.</summary>
/// <param name="Index">Counts from 0 without a break.</param>
/// <param name="Seconds">The middle of the reading, since the recording started.</param>
internal readonly record struct Sample(long Index, double Seconds, Gap? Gap, Observation? Value);

/// <param name="Window">How long the reading took, in s. The value is that of some moment within it.</param>
/// <param name="B">The carriage's position plus the detector's reading.</param>
/// <param name="URandom">The part of the curvature's standard uncertainty that is new in each reading.</param>
internal sealed record Observation(double Window, double H, double B, double? Carriage, double Level, Quantity Curvature, double URandom)
{
    /// <summary>Null where the surface cannot be told from flat, as R ± U then means nothing.</summary>
    public Quantity? Radius => Curvature.Covers(0) ? null : SurfaceResult.RadiusOf(Curvature);

    public double URandomOfRadius => URandom / (Curvature.Value * Curvature.Value);
}
