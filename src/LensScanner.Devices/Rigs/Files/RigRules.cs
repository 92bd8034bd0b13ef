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
                yield return ($"{role.Key()}.carries", "applies only to the stage");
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

    private static IEnumerable<KeyProblem> OfDevice(DeviceSettings device)
    {
        var driver = Drivers.Find(device.Driver) is { } named && named.Serves(device) ? named : null;
        if (driver is null)
        {
            yield return new("driver", $"cannot be {RigNode.Quote(device.Driver)}; {Spelling.Hint(device.Driver, Drivers.For(device))}");
        }

        if (device.Port.Length == 0 || device.Port.Any(char.IsControl))
        {
            yield return new("port", "must name a port, or be \"simulated\"");
        }
        else if (!device.IsSimulated && driver?.CheckPort(device.Port) is { } cause)
        {
            yield return new("port", cause);
        }

        if (device is AxisSettings { Sign: not (1 or -1) } or DetectorSettings { Sign: not (1 or -1) })
        {
            yield return new("sign", "must be 1 or -1");
        }

        if ((OfKind(device, driver) ?? driver?.Check(device)) is { } problem)
        {
            yield return problem;
        }
    }

    private static KeyProblem? OfKind(DeviceSettings device, Driver? driver) => device switch
    {
        AxisSettings axis when axis.Min >= axis.Max => new("min", Invariant($"must be less than \"max\" (they are {axis.Min} and {axis.Max})")),
        AxisSettings axis when axis.LowestTarget >= axis.Max => new("backlash", "must be less than the travel"),
        AxisSettings { CountsPerMm: not null } when driver is IMotorDriver { NeedsScale: false } =>
            new("countsPerMm", "does not apply, because this controller keeps its own scale"),
        DetectorSettings { DarkVolts.Count: not 4 } => new("darkVolts", "must list four voltages"),
        _ => null,
    };

    private static IEnumerable<KeyProblem> OfSharing(DeviceSettings device, Role otherRole, DeviceSettings other)
    {
        var owner = $"\"{otherRole.Key()}\"";
        if (Drivers.Find(device.Driver) is not { } driver)
        {
            yield break;
        }

        if (device.Driver != other.Driver || driver.SharingKey is null)
        {
            yield return new("port", $"is already taken by {owner}, and the two cannot share a controller");
        }
        else if (device.Baud is not null && device.Baud != other.Baud)
        {
            yield return new("baud", $"must be the same for {owner}, which is on the same port");
        }
        else if (device.GetType() == other.GetType() && driver.PlaceOnPort(device) == driver.PlaceOnPort(other))
        {
            yield return new(driver.SharingKey, $"must differ from that of {owner}, which is on the same port");
        }
    }
}
