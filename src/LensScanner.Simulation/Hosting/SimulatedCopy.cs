using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;

namespace LensScanner.Simulation.Hosting;

/// <summary>Turns the rig file of a real bench into that of its simulated twin.</summary>
internal static class SimulatedCopy
{
    /// <summary>The same rig with every port simulated. It may be saved in any folder.</summary>
    public static RigFile Of(RigFile file)
    {
        var settings = file.Settings with
        {
            Simulated = true,
            Sensors = file.Settings.Sensors?.Select(sensor => sensor with { Port = DeviceSettings.SimulatedPort }).ToList(),
            Flow = file.Settings.Flow is { Model: not (null or FlowSettings.SimulatedModel) } flow
                ? flow with { Model = Path.GetFullPath(file.PathOf(flow.Model)) }
                : file.Settings.Flow,
        };
        foreach (var (role, device) in file.Settings.Devices)
        {
            // Each port is named after the first device on it, so devices that shared a controller still do.
            var first = file.Settings.Devices.First(other => other.Settings.ControllerName(other.Role) == device.ControllerName(role)).Role;
            var moved = device with { Port = $"{DeviceSettings.SimulatedPort}:{first.Key()}" };

            // A simulated camera is calibrated from its own picture of the target.
            settings = settings.With(role, moved is DetectorSettings detector ? detector with { Calibration = null } : moved);
        }

        return file with { Settings = settings };
    }

    /// <summary>
    /// Puts a serial device in place of each that can be served neither on a serial port nor, as a camera is, over HTTP. Left to the
    /// process that scans, such a device would be simulated on a bench of its own, where the axes never move.
    /// </summary>
    public static RigSettings ForHosting(RigSettings settings)
    {
        var unserved = settings.Devices.Where(device => !Drivers.IsSerial(device.Settings.Driver) && device.Settings.Driver != Drivers.Camera);
        foreach (var (role, device) in unserved.ToList())
        {
            DeviceSettings standIn = device is DetectorSettings detector
                ? detector with { Driver = Drivers.ConexPsd, HalfWidth = Bench.VirtualScreen.HalfWidthOf(detector), DarkVolts = null }
                : (LaserSettings)device with { Driver = Drivers.Grbl, Pin = null, ActiveLow = false };
            settings = settings.With(role, standIn with { Port = $"{DeviceSettings.SimulatedPort}:{role.Key()}", Address = null });
        }

        return settings;
    }
}
