using LensScanner.Devices.Boards;
using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Rigs.Files;

/// <summary>What must hold between the keys of a rig file.</summary>
internal static class RigRules
{
    /// <summary>Each problem as a key's path and the rest of a sentence about it.</summary>
    public static IEnumerable<(string Path, string Cause)> Problems(RigSettings rig)
    {
        foreach (var (role, device) in rig.Devices)
        {
            var sharing =
                rig.Devices.Where(other => other.Role < role && other.Settings.ControllerName(other.Role) == device.ControllerName(role));
            foreach (var (key, cause) in OfDevice(device).Concat(sharing.SelectMany(other => OfSharing(device, other.Role, other.Settings))))
            {
                yield return ($"{role.Key()}.{key}", cause);
            }

            if (role != Role.Stage && device is AxisSettings { Carries: StageLoad.Lens })
            {
                yield return ($"{role.Key()}.carries", "applies to the stage alone");
            }
        }

        if (rig is { FarDetector: not null, Screen.Separation: null })
        {
            yield return ("screen.separation", "is missing, and a far detector needs it");
        }

        if (rig is { FarCarriage: not null, FarDetector: null })
        {
            yield return ("farCarriage", "has no \"farDetector\" to carry");
        }
    }

    private static IEnumerable<(string Key, string Cause)> OfDevice(DeviceSettings device)
    {
        if (!Drivers.For(device).Contains(device.Driver))
        {
            yield return ("driver", $"cannot be {RigNode.Quote(device.Driver)}; {Spelling.Hint(device.Driver, Drivers.For(device))}");
        }

        if (device.Port.Length == 0 || device.Port.Any(char.IsControl))
        {
            yield return ("port", "must name a port, or be \"simulated\"");
        }

        if (device.Port.Contains("://", StringComparison.Ordinal)
            && !(Drivers.IsSerial(device.Driver) && TcpPort.TryParse(device.Port, out _)))
        {
            yield return ("port", Drivers.IsSerial(device.Driver)
                ? "must have the form tcp://host:port"
                : "must be a device of this computer");
        }

        if (device is AxisSettings { Sign: not (1 or -1) } or DetectorSettings { Sign: not (1 or -1) })
        {
            yield return ("sign", "must be 1 or -1");
        }

        var problem = device switch
        {
            AxisSettings axis when axis.Min >= axis.Max =>
                ("min", Invariant($"must be less than \"max\" (they are {axis.Min} and {axis.Max})")),
            AxisSettings axis when axis.LowestTarget >= axis.Max => ("backlash", "must be less than the travel"),
            AxisSettings { Driver: Drivers.Grbl, Axis: not (null or "X" or "Y" or "Z" or "A" or "B" or "C") } =>
                ("axis", "must be X, Y, Z, A, B or C"),
            AxisSettings { Driver: Drivers.Zaber, Axis: not (null or [>= '1' and <= '9']) } => ("axis", "must be a number from 1 to 9"),
            AxisSettings { Driver: Drivers.Zaber, CountsPerMm: null } =>
                ("countsPerMm", "is missing, and a Zaber stage counts in microsteps"),
            AxisSettings { Driver: Drivers.Kdc101, CountsPerMm: null } =>
                ("countsPerMm", "is missing; Thorlabs actuators have 34304 or 34554.96, and the wrong one spoils every radius"),
            { Driver: Drivers.Ads1115, IsSimulated: false } when !BoardPorts.IsI2c(device.Port) =>
                ("port", "must be an I²C bus, such as /dev/i2c-1"),
            { Driver: Drivers.Gpio, IsSimulated: false } when !BoardPorts.IsGpio(device.Port) =>
                ("port", "must be a GPIO chip, such as /dev/gpiochip0"),
            AxisSettings { Driver: not (Drivers.Zaber or Drivers.Kdc101), CountsPerMm: not null } =>
                ("countsPerMm", "does not apply, because this controller keeps its own scale"),
            { Driver: Drivers.Zaber, Address: > 99 } => ("address", "must be from 1 to 99"),
            { Driver: Drivers.Smc100 or Drivers.ConexCc or Drivers.ConexPsd, Address: > 31 } => ("address", "must be from 1 to 31"),
            { Driver: Drivers.Ads1115, Address: < 0x48 or > 0x4B } => ("address", "must be from \"0x48\" to \"0x4B\""),
            DetectorSettings { DarkVolts.Count: not 4 } => ("darkVolts", "must list four voltages"),
            LaserSettings { Driver: Drivers.Gpio, Pin: null } => ("pin", "is missing, and a GPIO laser needs it"),
            LaserSettings { Driver: Drivers.Grbl, ActiveLow: true } =>
                ("activeLow", "does not apply, because GRBL's firmware sets the level"),
            _ => default((string, string)?),
        };
        if (problem is { } found)
        {
            yield return found;
        }
    }

    private static IEnumerable<(string Key, string Cause)> OfSharing(DeviceSettings device, Role otherRole, DeviceSettings other)
    {
        var owner = $"\"{otherRole.Key()}\"";
        if (device.Driver != other.Driver || device.Driver is Drivers.Kdc101 or Drivers.Kpa101 or Drivers.ConexPsd or Drivers.Camera)
        {
            yield return ("port", $"is already taken by {owner}, and the two cannot share a controller");
        }
        else if (device.Baud is not null && device.Baud != other.Baud)
        {
            yield return ("baud", $"must be the same for {owner}, which is on the same port");
        }
        else if (device.GetType() == other.GetType() && PlaceOnPort(device) == PlaceOnPort(other))
        {
            yield return (device.Driver == Drivers.Grbl ? "axis" : "address", $"must differ from that of {owner}, which is on the same port");
        }
    }

    private static (int Address, string? Axis) PlaceOnPort(DeviceSettings device) => device switch
    {
        AxisSettings { Driver: Drivers.Grbl } axis => (0, axis.Axis ?? "X"),
        AxisSettings { Driver: Drivers.Zaber } axis => (axis.Address ?? 1, axis.Axis ?? "1"),
        _ => (device.Address ?? (device.Driver == Drivers.Ads1115 ? AnalogPsd.UsualAddress : 1), null),
    };
}
