using System.Collections.Concurrent;
using System.Security.Cryptography;
using LensScanner.Acquisition.Cameras;
using LensScanner.Acquisition.Engine;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Cameras.Http;
using LensScanner.Devices.Cameras.V4l2;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Images;
using LensScanner.Metrology.Imaging;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Cameras;

namespace LensScanner.Cli.Cameras;

internal static class CameraWiring
{
    private static readonly ConcurrentDictionary<double, CameraCalibration> SimulatedCalibrations = [];

    /// <summary>What <see cref="RigFactory"/> needs for the driver <c>camera</c>, real or simulated.</summary>
    /// <param name="rig">A calibration's path is taken from this file's folder.</param>
    /// <param name="mayBeUncalibrated">For the service, which can calibrate the camera later.</param>
    public static CameraFactory For(RigFile rig, VirtualBench bench, bool mayBeUncalibrated = false) => (settings, screen) =>
    {
        var path = settings.Calibration is { } name ? rig.PathOf(name) : null;
        var simulated = screen is null ? null : new VirtualCamera(bench, screen);
        var camera = new RigCamera(settings, wanted => CameraFor(wanted, simulated, bench.Time))
        {
            Save = path is null ? null : calibration => Replace(path, calibration, bench.Time),
            UsualPitch = screen is null ? new DotTarget().Pitch : VirtualCamera.TargetPitchFor(screen.HalfWidth),
        };
        var isAwaited = mayBeUncalibrated && path is not null && !File.Exists(path);
        camera.Use(isAwaited ? null : CalibrationOf(rig, settings, screen));
        return camera;
    };

    /// <param name="simulated">Null for a camera on a port.</param>
    public static ICamera CameraFor(CameraSettings settings, VirtualCamera? simulated, TimeProvider time)
    {
        if (simulated is null)
        {
            return CameraDriver.CameraOn(settings, time);
        }

        // The exposure is automatic only for the target. The focus of a real camera means nothing to the simulated one.
        var webcam = settings.AutoExposure ? simulated.OnTarget() : simulated.Webcam;
        return new V4l2Camera(settings with { Optics = null }, webcam.Open, time);
    }

    /// <summary>As an operator would have done before the scan: from a picture, with no sight of the simulator's geometry.</summary>
    public static CameraCalibration SimulatedCalibration(double halfWidth) => SimulatedCalibrations.GetOrAdd(halfWidth, _ =>
    {
        var pixels = Array.ConvertAll(VirtualCamera.PictureOfTarget(halfWidth, take: 1), pixel => (ushort)pixel);
        var picture = new Frame(VirtualCamera.Width, VirtualCamera.Height, pixels, byte.MaxValue);
        return CameraCalibrator.Calibrate(picture, VirtualCamera.TargetPitchFor(halfWidth), "The simulated picture").Calibration with { IsSimulated = true };
    });

    private static CameraCalibration CalibrationOf(RigFile rig, DetectorSettings settings, VirtualScreen? screen)
    {
        var remedy = $"make one with `lensscanner camera calibrate --rig {rig.Source}`";
        var calibration = (settings.Calibration, screen) switch
        {
            ({ } path, _) when File.Exists(rig.PathOf(path)) => CalibrationFile.Read(rig.PathOf(path)),
            ({ } path, _) => throw new RigFileException($"The camera's calibration {rig.PathOf(path)} does not exist; {remedy}."),
            (null, not null) => SimulatedCalibration(screen.HalfWidth),
            _ => throw new RigFileException($"{rig.Source}: a camera needs a \"calibration\"; {remedy}."),
        };

        // A camera over HTTP may be the simulator's. It says so when it is asked, and the detector checks that.
        return calibration.IsSimulated && screen is null && !CameraAddress.Is(settings.Port)
            ? throw new RigFileException($"{rig.Source}: {settings.Calibration} is a calibration of the simulated camera, not of the one on {settings.Port}.")
            : calibration;
    }

    /// <summary>The old file is kept beside the new, under the time at which it was replaced.</summary>
    private static SavedCalibration Replace(string path, CameraCalibration calibration, TimeProvider time)
    {
        var file = Path.GetFullPath(path);
        var previous = File.Exists(file) ? Path.ChangeExtension(file, Invariant($"until-{time.GetUtcNow():yyyyMMdd-HHmmss-fff}{Path.GetExtension(file)}")) : null;
        try
        {
            if (previous is not null)
            {
                File.Copy(file, previous);
            }

            CommandContext.Save(file, CalibrationFile.ToJson(calibration));
            return new(file, Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file))), previous);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ConflictException($"The calibration cannot be saved in {file}, so the old one stays in use: {error.Message}");
        }
    }
}
