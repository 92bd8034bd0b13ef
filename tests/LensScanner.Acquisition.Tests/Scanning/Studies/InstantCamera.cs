using System.Collections.Concurrent;
using System.Numerics.Tensors;
using LensScanner.Acquisition.Cameras;
using LensScanner.Devices;
using LensScanner.Devices.Cameras;
using LensScanner.Metrology.Imaging;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Cameras;

namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>The simulated camera with no driver between it and the detector, for studies of many scans. Each picture is one frame.</summary>
internal sealed class InstantCamera(VirtualCamera camera) : ICamera
{
    private static readonly ConcurrentDictionary<double, Lazy<CameraCalibration>> Calibrations = [];

    private readonly ushort[] _pixels = GC.AllocateUninitializedArray<ushort>(VirtualCamera.Width * VirtualCamera.Height);

    public ExposureRange? Exposures { get; } = new(1e-4, 1, 1e-4);

    /// <summary>The real detector on rendered pictures. It reuses their memory, so its last view is good only until the next reading.</summary>
    public static IDetector For(VirtualBench bench, VirtualScreen screen) =>
        new CameraDetector(new InstantCamera(new(bench, screen)), CalibrationFor(screen.HalfWidth), screen.Settings);

    /// <summary>From a picture of the target. Every camera that sees as much of the screen stands in the same place, so one serves all.</summary>
    public static CameraCalibration CalibrationFor(double halfWidth) => Calibrations.GetOrAdd(halfWidth, _ => new(() =>
    {
        var target = VirtualCamera.PictureOfTarget(halfWidth, take: 1);
        var picture = new Frame(VirtualCamera.Width, VirtualCamera.Height, Array.ConvertAll(target, pixel => (ushort)pixel), byte.MaxValue);
        return CameraCalibrator.Calibrate(picture, VirtualCamera.TargetPitchFor(halfWidth), "The simulated picture").Calibration with { IsSimulated = true };
    })).Value;

    public static VideoFrame FrameOf(byte[] rendered, ushort[] pixels)
    {
        TensorPrimitives.ConvertTruncating<byte, ushort>(rendered, pixels);
        return new(VirtualCamera.Width, VirtualCamera.Height, pixels, byte.MaxValue);
    }

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => Task.FromResult(new DeviceIdentity("simulated camera"));

    public Task<VideoFrame> CaptureAsync(double? exposure, CancellationToken cancellation) =>
        Task.FromResult(FrameOf(camera.Expose(exposure ?? VirtualCamera.UsualExposure), _pixels));

    public void Dispose()
    {
    }
}
