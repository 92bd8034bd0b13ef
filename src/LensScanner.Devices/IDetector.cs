namespace LensScanner.Devices;

/// <summary>Finds the reflected spot on a screen.</summary>
internal interface IDetector
{
    /// <summary>How far from its own centre the detector reads truly, in mm.</summary>
    double HalfWidth { get; }

    /// <summary>For a caller that expects one spot. A camera refuses to choose between two of like light.</summary>
    Task<SpotReading> ReadAsync(CancellationToken cancellation);

    /// <summary>
    /// As <see cref="ReadAsync"/>, but a camera looks for faint spots too, and lists all in <see cref="SpotReading.Spots"/>.
    /// The reading itself is then that of the spot with the most light, which need not be the front face's.
    /// </summary>
    Task<SpotReading> ReadAllAsync(CancellationToken cancellation) => ReadAsync(cancellation);
}

internal enum SpotState
{
    Good,
    Dark,
    Saturated,
    Clipped,
}

/// <param name="X">mm from the detector's centre, along the scan. Meaningless unless the state is good.</param>
/// <param name="Y">mm from the detector's centre, across the scan.</param>
/// <param name="Level">Light level, from 0 (dark) to 1 (full scale).</param>
internal readonly record struct SpotReading(SpotState State, double X, double Y, double Level)
{
    /// <summary>Every spot in a camera's picture, the most light first. Null from a PSD, which knows only the centroid of its light.</summary>
    public IReadOnlyList<ResolvedSpot>? Spots { get; init; }
}

internal enum SpotOverlap
{
    /// <summary>No other light touches the spot.</summary>
    Clear,

    /// <summary>It overlaps another spot. The two were fitted together, and its uncertainty allows for that.</summary>
    Modelled,

    /// <summary>It is a blend of spots that cannot be told apart. Its centre is that of neither, and must not be measured.</summary>
    Unresolved,
}

/// <summary>One of the spots in a camera's picture. Lengths are mm on the detector's scale, as in <see cref="SpotReading"/>.</summary>
/// <param name="State">Good, or why the centre is not to be trusted: saturated, or clipped by the frame or the calibrated area.</param>
/// <param name="U">The standard uncertainty of X from this picture's noise and the spot's overlap. It adds to the detector's stated u.</param>
/// <param name="Light">Total light over exposure time. The unit is arbitrary, but the same in all of a camera's pictures.</param>
/// <param name="DiameterX">Four standard deviations of the light along the scan.</param>
internal sealed record ResolvedSpot(
    SpotState State, SpotOverlap Overlap, double X, double Y, double U, double Light, double DiameterX, double DiameterY)
{
    /// <summary>The standard uncertainty of X from the screen's speckle, which no repeated reading averages away. It adds to <see cref="U"/>.</summary>
    public double UFixed { get; init; }

    public bool IsMeasurable => State == SpotState.Good && Overlap != SpotOverlap.Unresolved;
}
