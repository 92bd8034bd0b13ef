namespace LensScanner.Devices;

/// <summary>Finds the reflected spot on a screen.</summary>
internal interface IDetector
{
    /// <summary>How far from its own centre the detector reads truly, in mm.</summary>
    double HalfWidth { get; }

    Task<SpotReading> ReadAsync(CancellationToken cancellation);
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
internal readonly record struct SpotReading(SpotState State, double X, double Y, double Level);
