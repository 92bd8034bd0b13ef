using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Images;
using LensScanner.Metrology;
using LensScanner.Simulation.Bench;

namespace LensScanner.Cli.Cameras;

/// <summary>The calibrations of the cameras that <c>simulate</c> serves. They lie beside its rig file, and go when it does.</summary>
internal sealed class HostedCalibrations : IDisposable
{
    private readonly List<string> _paths = [];

    public HostedCalibrations(RigSettings settings, string rigPath)
    {
        Settings = settings;
        foreach (var (role, device) in settings.Devices)
        {
            if (device is DetectorSettings { Driver: Drivers.Camera } camera)
            {
                var path = $"{rigPath}.{role.Key()}.json";
                var text = CalibrationFile.ToJson(CameraWiring.SimulatedCalibration(VirtualScreen.HalfWidthOf(camera)));
                if (Path.Exists(path) && !CalibrationFile.Read(path).IsSimulated)
                {
                    throw new BadInputException($"{path} already exists; remove it, or save the rig file under another name.");
                }

                _paths.Add(CommandContext.Save(path, text));
                Settings = Settings.With(role, camera with { Calibration = Path.GetFileName(path), CalibrationDigest = null });
            }
        }
    }

    /// <summary>With each camera's calibration named.</summary>
    public RigSettings Settings { get; }

    public void Dispose() => _paths.ForEach(File.Delete);
}
