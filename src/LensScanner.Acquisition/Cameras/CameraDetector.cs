using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Acquisition.Cameras;

/// <summary>What a camera saw at one reading, for a display.</summary>
/// <param name="Spot">In pixels. Null if there was none.</param>
internal sealed record CameraView(Frame Frame, Spot? Spot, SpotReading Reading);

/// <summary>A camera that watches the screen, as a detector: picture, spot, mm. Its centre is the origin of the calibration's target.</summary>
internal sealed class CameraDetector(V4l2Camera camera, CameraCalibration calibration, DetectorSettings settings) : IDetector, IDevice
{
    private CameraView? _lastView;

    /// <summary>Safe to read from any thread.</summary>
    public CameraView? LastView => Volatile.Read(ref _lastView);

    public double HalfWidth => settings.HalfWidth ?? settings.Gain * Math.Min(-calibration.Covered.MinX, calibration.Covered.MaxX);

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => camera.IdentifyAsync(cancellation);

    public async Task<SpotReading> ReadAsync(CancellationToken cancellation)
    {
        var frame = await camera.CaptureFrameAsync(cancellation);
        var spot = SpotFinder.Find(frame);
        var reading = ReadingOf(spot);
        Volatile.Write(ref _lastView, new(frame, spot, reading));

        // No state of a reading names these two, and the operator needs the cause.
        return reading.State != SpotState.Clipped || spot!.Flaws is SpotFlaws.None || spot.Flaws.HasFlag(SpotFlaws.Clipped) ? reading
            : throw new SpotLostException(spot.Flaws.HasFlag(SpotFlaws.SecondSpot)
                ? "the camera sees two spots of like brightness, so blacken the lens's back face"
                : "a ghost overlaps the spot, so blacken the lens's back face or keep the points off its axis");
    }

    private SpotReading ReadingOf(Spot? spot)
    {
        if (spot is null || spot.Level < settings.MinLevel)
        {
            return new(SpotState.Dark, 0, 0, spot?.Level ?? 0);
        }

        var (x, y) = calibration.Map.ToScreen(spot.X.Value, spot.Y.Value);
        var state = spot.Flaws.HasFlag(SpotFlaws.Saturated) ? SpotState.Saturated
            : spot.Flaws != SpotFlaws.None || !calibration.Covered.Contains(x, y) ? SpotState.Clipped
            : SpotState.Good;
        return new(state, settings.Sign * settings.Gain * x, settings.Gain * y, spot.Level);
    }
}

internal static class CameraFrames
{
    public static async Task<Frame> CaptureFrameAsync(this V4l2Camera camera, CancellationToken cancellation)
    {
        var (width, height, pixels, fullScale) = await camera.CaptureAsync(cancellation);
        return new(width, height, pixels, fullScale);
    }
}
