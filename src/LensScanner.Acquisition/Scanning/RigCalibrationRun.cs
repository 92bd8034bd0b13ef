using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Makes a rig calibration out of scans of reference surfaces.</summary>
internal static class RigCalibrationRun
{
    /// <summary>The calibration, for its caller to store. Later scans on the same rig then use it.</summary>
    /// <exception cref="RigFaultException">The references show that the rig is not as its file says.</exception>
    public static (StoredCalibration Stored, RigCalibrationOutcome Outcome) Conclude(RunStore store, FittedRun scan, ReferenceSphere reference, DateTimeOffset now)
    {
        var run = scan.Run;
        var fingerprint = BenchOf.Fingerprint(scan.Rig, run.IsSimulated);
        var earlier = reference.IsAdded && store.LatestCalibration(fingerprint) is { } current ? current.References() : [];
        List<ReferenceScan> references =
        [
            .. earlier.Select(surface => Scanned(surface, FittedRun.Of(store, store.Get(surface.RunId)))),
            Scanned(reference.ScannedIn(run.Id), scan),
        ];
        var outcome = Calibrate($"cal-{run.Id}", references, scan);
        if ((outcome.Objection ?? run.Remarks.FirstOrDefault(remark => remark.Code == "drift")?.Message) is { } objection)
        {
            throw new RigFaultException($"{objection} No calibration was stored.");
        }

        var stored = new StoredCalibration(outcome.Calibration, now, fingerprint, run.IsSimulated, run.Id, reference.Name, reference.Radius, reference.URadius);
        List<Warning> warnings = [.. outcome.Warnings, .. scan.Warnings.Where(warning => warning.Code is "one-sided" or "off-axis" or "back-face-assumed")];
        if (scan.Rig.Name is null)
        {
            warnings.Add(new("unnamed-rig", "The rig file has no \"name\", so any other unnamed rig with the same drivers and distance will use this "
                + "calibration too. If you have several rigs, name each, and calibrate again."));
        }

        if (reference.IsAdded && earlier.Count == 0)
        {
            warnings.Add(new("option-unused", "The rig had no calibration to add to, so this reference is the first of a new one."));
        }

        return (stored, outcome with { Warnings = warnings });
    }

    /// <summary>The oldest first.</summary>
    public static IReadOnlyList<ReferenceSurface> References(this StoredCalibration calibration) =>
        calibration.Terms.References ?? [ReferenceSurface.Of(calibration.RunId, calibration.Reference, calibration.Radius, calibration.URadius)];

    /// <summary>The front's readings, which the certified radius tells from the back's.</summary>
    public static ReferenceScan Scanned(ReferenceSurface surface, Devices.Rigs.RigSettings rig, ScanPlan plan, IReadOnlyList<ScanPoint> points)
    {
        var scan = BenchOf.Scan(rig, plan, null, points);
        var face = (scan with { Lens = scan.Lens with { NominalRadius = 1 / surface.Curvature } }).Fit();
        if (face.Remarks.FirstOrDefault(remark => remark.ForbidsVerdict()) is { } doubt)
        {
            throw new RigFaultException($"{doubt.Message} No calibration was stored.");
        }

        return new(surface, face.AllReadings.Select(face.AllReadings.Measured()) with { Other = null }, Seating.OfFrontAlone(face));
    }

    private static ReferenceScan Scanned(ReferenceSurface surface, FittedRun scan) => Scanned(surface, scan.Rig, scan.Run.Plan, scan.Points);

    /// <summary>One reference cannot tell the bench's errors apart, and so maps only those that the rig file states.</summary>
    private static RigCalibrationOutcome Calibrate(string id, List<ReferenceScan> references, FittedRun newest)
    {
        var assumed = references.Count > 1 ? BenchErrors.Assumed(newest.Rig) : [];
        var last = references[^1];
        references[^1] = last with { Geometry = last.Geometry with { Maps = [.. last.Geometry.Maps, .. assumed] } };
        var outcome = RigCalibrator.Calibrate(id, references);
        var sizes = string.Join(", ", assumed.Select(map => $"the {map.Name} {Trimmed(map.U)} {map.Unit}"));
        return outcome with
        {
            Warnings = assumed.Count == 0 ? outcome.Warnings : [.. outcome.Warnings, new("assumed", $"Not stated, so assumed before the calibration: u of {sizes}.")],
            Review = outcome.Objection is null ? CalibrationReview.Of(outcome.Calibration, references, BenchErrors.Reach(newest.Rig, newest.Run.Plan)) : null,
        };
    }
}
