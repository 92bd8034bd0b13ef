using LensScanner.Devices;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Cameras.Http;
using LensScanner.Devices.Cameras.V4l2;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Acquisition.Cameras;

/// <summary>A camera's picture of the printed target.</summary>
/// <param name="Source">Names it in a message.</param>
internal sealed record TargetPicture(Frame Frame, string Source, bool IsSimulated)
{
    public IReadOnlyDictionary<string, int>? Optics { get; init; }

    /// <param name="camera">One that chooses its own exposure.</param>
    public static async Task<TargetPicture> TakeAsync(ICamera camera, CancellationToken cancellation)
    {
        var isSimulated = (await camera.IdentifyAsync(cancellation)).IsSimulated;
        var frame = (await camera.CaptureAsync(exposure: null, cancellation)).ToFrame();
        return new(frame, "The camera's picture", isSimulated)
        {
            Optics = camera is V4l2Camera { Optics: { Count: > 0 } optics } && !isSimulated ? optics : null,
        };
    }

    public (CameraCalibration Calibration, IReadOnlyList<Warning> Warnings) Calibrate(double pitch)
    {
        var (found, warnings) = CameraCalibrator.Calibrate(Frame, pitch, Source);
        return (found with { IsSimulated = IsSimulated, Optics = Optics }, warnings);
    }
}

/// <param name="Digest">Of the file, as the rig's fingerprint holds it.</param>
/// <param name="Previous">Where the calibration that it replaced is kept, if there was one.</param>
internal sealed record SavedCalibration(string File, string Digest, string? Previous);

/// <summary>A rig's camera, whose calibration can be replaced while the rig stays open, and may be missing until then.</summary>
/// <param name="cameraFor">Makes the camera without opening it.</param>
internal sealed class RigCamera(DetectorSettings settings, Func<CameraSettings, ICamera> cameraFor) : IDetector, IDevice, IDisposable
{
    private volatile CameraDetector? _detector;
    private volatile CameraView? _targetView;

    public CameraCalibration? Calibration { get; private set; }

    /// <summary>Writes a calibration where the rig file names it. Null if the rig file names none.</summary>
    public Func<CameraCalibration, SavedCalibration>? Save { get; init; }

    /// <summary>The pitch of the target, for when none is given.</summary>
    public double UsualPitch { get; init; } = new DotTarget().Pitch;

    /// <summary>Safe to read from any thread.</summary>
    public CameraView? LastView => _detector?.LastView ?? _targetView;

    public double HalfWidth => _detector?.HalfWidth ?? settings.HalfWidth ?? 0;

    private CameraDetector Detector => _detector ?? throw new RigFaultException(
        $"The camera on {settings.Port} has no calibration yet; put the target on the screen, and calibrate it on the dashboard's Rig page.");

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => await Detector.IdentifyAsync(cancellation);

    public async Task<SpotReading> ReadAsync(CancellationToken cancellation) => await Detector.ReadAsync(cancellation);

    public async Task<SpotReading> ReadAllAsync(CancellationToken cancellation) => await Detector.ReadAllAsync(cancellation);

    /// <summary>Closes the camera. The next reading opens it with this calibration's size and focus.</summary>
    public void Use(CameraCalibration? calibration)
    {
        _detector?.Dispose();
        Calibration = calibration;
        _detector = calibration is null
            ? null
            : new(cameraFor(new(settings, (calibration.Map.Width, calibration.Map.Height)) { Optics = calibration.Optics }), calibration, settings);
    }

    /// <param name="size">Null keeps that of the present calibration.</param>
    public async Task<TargetPicture> PhotographTargetAsync((int Width, int Height)? size, CancellationToken cancellation)
    {
        // A camera streams to one user at a time.
        Use(Calibration);
        size ??= Calibration is { Map: var map } && !CameraAddress.Is(settings.Port) ? (map.Width, map.Height) : null;
        using var camera = cameraFor(new(settings, size) { AutoExposure = true });
        var picture = await TargetPicture.TakeAsync(camera, cancellation);
        _targetView = new(picture.Frame, [], default);
        return picture;
    }

    public void Dispose() => _detector?.Dispose();
}
