using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Makes a rig calibration out of a scan of a reference sphere.</summary>
internal static class RigCalibrationRun
{
    /// <summary>Stores the calibration, which later scans on the same rig then use.</summary>
    /// <exception cref="RigFaultException">The sphere shows that the rig is not as its file says. Nothing is stored.</exception>
    public static (StoredCalibration Stored, RigCalibrationOutcome Outcome) Conclude(
        RunStore store, FittedRun scan, double radius, double uRadius, string? reference, DateTimeOffset now)
    {
        var (run, rig) = (scan.Run, scan.Rig);
        var face = BenchOf.Scan(rig, run.Plan with { Nominal = radius }, null, scan.Points).Fit();
        if (face.Remarks.FirstOrDefault(remark => remark.ForbidsVerdict()) is { } doubt)
        {
            throw new RigFaultException($"{doubt.Message} No calibration was stored.");
        }

        var readings = face.AllReadings.Select(face.AllReadings.Measured()) with { Other = null };
        var outcome = RigCalibrator.Calibrate($"cal-{run.Id}", readings, Seating.OfFrontAlone(face), radius, uRadius);
        if ((outcome.Objection ?? run.Remarks.FirstOrDefault(remark => remark.Code == "drift")?.Message) is { } objection)
        {
            throw new RigFaultException($"{objection} No calibration was stored.");
        }

        var stored = new StoredCalibration(outcome.Calibration, now, BenchOf.Fingerprint(rig, run.IsSimulated), run.IsSimulated, run.Id, reference, radius, uRadius);
        store.Add(stored);
        IEnumerable<Warning> warnings = [.. outcome.Warnings, .. scan.Warnings.Where(warning => warning.Code is "one-sided" or "off-axis" or "back-face-assumed")];
        Warning unnamed = new("unnamed-rig", "The rig file has no \"name\", so any other without one that has the same drivers and distance will use this "
            + "calibration too. If you have several rigs, name each, and calibrate again.");
        return (stored, outcome with { Warnings = [.. rig.Name is null ? warnings.Append(unnamed) : warnings] });
    }
}
