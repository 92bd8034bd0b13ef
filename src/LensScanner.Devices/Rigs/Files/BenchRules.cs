namespace LensScanner.Devices.Rigs.Files;

/// <summary>What must hold between the keys that describe the seat and the bench's repeating errors.</summary>
internal static class BenchRules
{
    private const string NearScreenOnly = "is modelled only for the stage, the carriage and the near detector; include it in this device's \"u\"";

    /// <summary>Each problem as a key's path and the rest of a sentence about it.</summary>
    public static IEnumerable<(string Path, string Cause)> Problems(RigSettings rig)
    {
        foreach (var (role, device) in rig.Devices)
        {
            foreach (var (key, cause) in OfRepeatingErrors(role, device))
            {
                yield return ($"{role.Key()}.{key}", cause);
            }
        }

        if (rig.Seat is { On: SeatKind.Ring, Radius: null })
        {
            yield return ("seat.radius", "is missing, and a ring needs it");
        }

        if (rig.Seat is { On: SeatKind.Flat } flat && (flat.Radius ?? flat.URadius) is not null)
        {
            yield return (flat.Radius is null ? "seat.uRadius" : "seat.radius", "applies only to a ring");
        }
    }

    private static IEnumerable<(string Key, string Cause)> OfRepeatingErrors(Role role, DeviceSettings device)
    {
        if (role != Role.Stage && device is AxisSettings { UTurn: not null })
        {
            yield return ("uTurn", "applies only to the stage");
        }

        if (role != Role.Carriage && device is AxisSettings { UStraightness: not null })
        {
            yield return ("uStraightness", "applies only to the carriage");
        }

        if (device is AxisSettings { UPeriodic: > 0, Pitch: null })
        {
            yield return ("pitch", "is missing, and \"uPeriodic\" needs it");
        }

        if (role is Role.Stage or Role.Carriage or Role.Detector)
        {
            yield break;
        }

        if (device is AxisSettings { UPeriodic: not null })
        {
            yield return ("uPeriodic", NearScreenOnly);
        }

        if (device is AxisSettings { ULinearity: not null } or DetectorSettings { ULinearity: not null })
        {
            yield return ("uLinearity", NearScreenOnly);
        }
    }
}
