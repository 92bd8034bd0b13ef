using System.Collections.Concurrent;
using LensScanner.Acquisition.Cameras;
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
    public static CameraFactory For(RigFile rig, VirtualBench bench) => (settings, screen) =>
    {
        var simulated = screen is null ? null : new VirtualCamera(bench, screen);
        var remedy = $"make one with `lensscanner camera calibrate --rig {rig.Source}`";
        var calibration = (settings.Calibration, simulated) switch
        {
            ({ } path, _) when File.Exists(rig.PathOf(path)) => CalibrationFile.Read(rig.PathOf(path)),
            ({ } path, _) => throw new RigFileException($"The camera's calibration {rig.PathOf(path)} is not there; {remedy}."),
            (null, not null) => SimulatedCalibration(screen!.HalfWidth),
            _ => throw new RigFileException($"{rig.Source}: a camera needs a \"calibration\"; {remedy}."),
        };

        // A camera over HTTP may be the simulator's. It says so when it is asked, and the detector checks that.
        if (calibration.IsSimulated && simulated is null && !CameraAddress.Is(settings.Port))
        {
            throw new RigFileException(
                $"{rig.Source}: {settings.Calibration} is a calibration of the simulated camera, not of the one on {settings.Port}.");
        }

        // The focus of a real camera means nothing to the simulated one.
        var wanted = new CameraSettings(settings, (calibration.Map.Width, calibration.Map.Height))
        {
            Optics = simulated is null ? calibration.Optics : null,
        };
        var camera = simulated is null ? CameraDriver.CameraOn(wanted, bench.Time) : new V4l2Camera(wanted, simulated.Webcam.Open, bench.Time);
        return new CameraDetector(camera, calibration, settings);
    };

    /// <summary>As an operator would have done before the scan: from a picture, with no sight of the simulator's geometry.</summary>
    public static CameraCalibration SimulatedCalibration(double halfWidth) => SimulatedCalibrations.GetOrAdd(halfWidth, _ =>
    {
        var pixels = Array.ConvertAll(VirtualCamera.PictureOfTarget(halfWidth, take: 1), pixel => (ushort)pixel);
        var picture = new Frame(VirtualCamera.Width, VirtualCamera.Height, pixels, byte.MaxValue);
        return CameraCalibrator.Calibrate(picture, VirtualCamera.TargetPitchFor(halfWidth), "The simulated picture").Calibration with { IsSimulated = true };
    });
}
