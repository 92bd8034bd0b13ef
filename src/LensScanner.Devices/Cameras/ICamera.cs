namespace LensScanner.Devices.Cameras;

/// <summary>A source of pictures.</summary>
internal interface ICamera : IDevice, IDisposable
{
    /// <summary>What can be asked for, once the camera has been identified. Null if it keeps an exposure of its own.</summary>
    ExposureRange? Exposures { get; }

    /// <summary>Takes a picture whose exposure began after this call.</summary>
    /// <param name="exposure">In seconds, one of <see cref="Exposures"/>. Null leaves the exposure as it is.</param>
    Task<VideoFrame> CaptureAsync(double? exposure, CancellationToken cancellation);
}

/// <summary>The exposures that a camera offers, in seconds.</summary>
internal sealed record ExposureRange(double Shortest, double Longest, double Step)
{
    public double Nearest(double seconds) => Math.Min(Longest, Shortest + (Step * Math.Round(Math.Max(0, seconds - Shortest) / Step)));
}
