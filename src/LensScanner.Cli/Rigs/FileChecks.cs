using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Cli.Rigs;

/// <summary>What can be told of a rig without its devices.</summary>
internal static class FileChecks
{
    public static IEnumerable<Finding> Of(RigSettings rig, bool isSimulated, string dataFolder)
    {
        var simulated = rig.Devices.Where(device => device.Settings.IsSimulated).Select(device => $"\"{device.Role.Key()}\"").ToList();
        if (simulated.Count > 0 && simulated.Count < rig.Devices.Count())
        {
            yield return new("rig", Health.Problem, $"Some devices are simulated ({string.Join(", ", simulated)}) and some are not. "
                + "The two kinds cannot see each other, so give every device a port.");
        }

        yield return Plan(rig);
        yield return Unstated(rig).ToList() is { Count: > 0 } keys
            ? new("uncertainties", Health.Warning, $"The rig file does not state {string.Join(", ", keys)}, so U(R) may be too small.")
            : new("uncertainties", Health.Ok, "The rig file states them for the screen, the axes and the detector.");
        yield return Calibration(rig, isSimulated, dataFolder);
    }

    private static Finding Plan(RigSettings rig)
    {
        var plan = ScanPlan.For(rig);
        try
        {
            plan.Check(rig);
            return new("scan", Health.Ok, Invariant($"{plan.Points} points from {Trimmed(plan.From)} to {Trimmed(plan.To)} mm fit the travel."));
        }
        catch (BadInputException error)
        {
            return new("scan", Health.Problem, $"{error.Message} Change \"scan\" in the rig file.");
        }
    }

    private static IEnumerable<string> Unstated(RigSettings rig)
    {
        // With two screens the distance can be fitted, and on a carriage the detector's own scale hardly counts.
        (string Key, bool IsMissing)[] keys =
        [
            ("screen.u", rig.Screen.U is null && !BenchOf.HasTwoScreens(rig)),
            .. rig.Devices.Select(device => ($"{device.Role.Key()}.u", device.Settings is AxisSettings { U: null } or DetectorSettings { U: null })),
            ("stage.uScale", rig.Stage.UScale is null),
            rig.Carriage is null ? ("detector.uScale", rig.Detector.UScale is null) : ("carriage.uScale", rig.Carriage.UScale is null),
        ];
        return keys.Where(key => key.IsMissing).Select(key => $"\"{key.Key}\"");
    }

    private static Finding Calibration(RigSettings rig, bool isSimulated, string dataFolder)
    {
        try
        {
            using var store = RunStore.OpenIfThere(dataFolder);
            return store?.LatestCalibration(BenchOf.Fingerprint(rig, isSimulated)) is { } found
                ? new("calibration", Health.Ok, Invariant($"Scans use calibration {found.Id} of {found.Created:yyyy-MM-dd}."))
                : new("calibration", Health.Warning, $"{dataFolder} has none for this rig, so R depends on the rig file's distance and scales. "
                    + "Scan a reference sphere with `lensscanner rig calibrate`.");
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            return new("calibration", Health.Problem, error.Message);
        }
    }
}
