using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Detectors;

/// <summary>A position-sensitive detector as its electronics report it. <see cref="PsdDetector"/> believes no sample unchecked.</summary>
internal interface IPsd : IDevice
{
    Task<PsdSample> SampleAsync(CancellationToken cancellation);
}

/// <param name="X">mm from the chip's centre, before the rig file's gain and sign.</param>
/// <param name="Level">From 0 (dark) to 1 (saturated).</param>
internal readonly record struct PsdSample(double X, double Y, double Level)
{
    /// <summary>A chip 9 mm wide, less a margin for the spot: light that falls off the edge pulls the reading inward.</summary>
    public const double UsualHalfWidth = 3.5;

    public SpotReading ToReading(DetectorSettings settings)
    {
        var (x, y) = (X * settings.Gain * settings.Sign, Y * settings.Gain);
        var state = Level < settings.MinLevel || Level <= 0 ? SpotState.Dark
            : Level >= 1 ? SpotState.Saturated
            : Math.Max(Math.Abs(x), Math.Abs(y)) > (settings.HalfWidth ?? UsualHalfWidth) ? SpotState.Clipped
            : SpotState.Good;
        return new(state, x, y, Math.Clamp(Level, 0, 1));
    }
}
