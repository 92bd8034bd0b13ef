using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Calibrating;

/// <summary>The end of a check that measured its reference, whether or not the rig agreed with it.</summary>
internal sealed record CheckConclusion(Outcome Outcome, FittedRun Scan, RigCheckAnswer Check) : ScanConclusion(Outcome, Scan);

/// <summary>Scans a reference as any lens would be scanned, and holds the result against its certified value.</summary>
internal sealed class CheckProcedure(RigContext bench, JobStore store) : ReferenceProcedure(new ScanProcedure(bench, store))
{
    protected override Conclusion Judge(Job job, Outcome outcome, ScanConclusion scanned)
    {
        var scan = scanned.Scan;
        var checks = new CheckStore(store.Runs);
        var fingerprint = BenchOf.Fingerprint(scan.Rig, scan.Run.IsSimulated);
        var check = Compare(scan, job.Order.CheckedAgainst!.ScannedIn(job.Id));
        check = check with { Suspect = check.Ok ? [] : checks.RunsSinceLastCheck(fingerprint, scan) };
        return new CheckConclusion(outcome with { Reason = check.Ok ? null : CheckStore.Finding(check) }, scan, check)
        {
            Save = () =>
            {
                scanned.Save?.Invoke();
                checks.Add(check, fingerprint);
                var doubt = new RunNote(NoteKind.Suspect, check.Time, $"The rig failed its next check. {CheckStore.Finding(check)}", job.Order.Operator);
                foreach (var id in check.Suspect)
                {
                    store.Runs.Notes.Add(id, doubt);
                }
            },
        };
    }

    /// <summary>
    /// The two uncertainties are taken as independent. Where the rig was calibrated on this very reference they are not, and the limits are
    /// then wider than they need be.
    /// </summary>
    private static RigCheckAnswer Compare(FittedRun scan, ReferenceSurface reference)
    {
        // Points that scatter too much must not widen the limits that are there to catch them.
        var result = scan.Result!;
        var widening = result.ScaledRadius is null ? 1 : Math.Sqrt(result.ChiSquared / result.DegreesOfFreedom);
        var measured = result.Curvature with { StandardUncertainty = result.Curvature.StandardUncertainty / widening };
        var certified = Quantity.Of(reference.Curvature, reference.UCurvature, measured.Unit);
        var deviation = reference.Curvature == 0 ? Difference(measured, certified) : DeviationOfRadius(measured, certified);
        var score = deviation.Value / deviation.StandardUncertainty;
        var run = scan.Run;
        var isOk = Math.Abs(score) <= RigCheckAnswer.ActionLimit;
        return new(run.Id, run.Started ?? run.Created, isOk, run.IsSimulated, run.CalibrationId, ReferenceAnswer.Of(reference), deviation, score)
        {
            Warnings = SimulatedRig.Marking(run.IsSimulated, scan.Warnings.Where(warning => warning.Code != LensWarnings.Unaccepted)),
        };
    }

    /// <summary>To first order in the curvature, which stays sound when the wrong lens, or a flat, is in the reference's place.</summary>
    private static Quantity DeviationOfRadius(Quantity measured, Quantity certified)
    {
        var difference = Difference(measured, certified);
        var slope = -1 / (certified.Value * certified.Value);
        return Quantity.Of(slope * difference.Value, Math.Abs(slope) * difference.StandardUncertainty, "mm");
    }

    private static Quantity Difference(Quantity first, Quantity second) =>
        Quantity.Of(first.Value - second.Value, double.Hypot(first.StandardUncertainty, second.StandardUncertainty), first.Unit);
}
