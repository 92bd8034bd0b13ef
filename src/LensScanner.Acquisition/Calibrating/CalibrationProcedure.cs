using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Calibrating;

/// <summary>What a rig is calibrated against. It is stored with its job as JSON, so its names are part of the store's format.</summary>
/// <param name="Radius">Certified, at 20 °C, in mm. Convex is positive, and 0 is a flat.</param>
/// <param name="URadius">For a flat, the uncertainty of its curvature, in 1/mm.</param>
/// <param name="Name">Its name or certificate, for later runs to cite.</param>
internal sealed record ReferenceSphere(double Radius, double URadius, string? Name)
{
    /// <summary>Whether it joins the references of the rig's current calibration, and does not replace them.</summary>
    public bool IsAdded { get; init; }

    /// <summary>Of the calibration that it makes.</summary>
    public DateTimeOffset? Expires { get; init; }

    public static ReferenceSphere Of(ReferenceSurface surface) => surface.Curvature == 0
        ? new(0, surface.UCurvature, surface.Name)
        : new(1 / surface.Curvature, surface.UCurvature / (surface.Curvature * surface.Curvature), surface.Name);

    public ReferenceSurface ScannedIn(string runId) => ReferenceSurface.Of(runId, Name, Radius == 0 ? double.PositiveInfinity : Radius, URadius);
}

/// <summary>The end of a calibration that was stored.</summary>
internal sealed record CalibrationConclusion(Outcome Outcome, FittedRun Scan, CalibrationAnswer Calibration) : ScanConclusion(Outcome, Scan);

/// <summary>Scans a reference sphere, and stores what it shows of the rig for later scans to use.</summary>
internal sealed class CalibrationProcedure(RigContext bench, JobStore store) : ReferenceProcedure(new ScanProcedure(bench, store))
{
    protected override Conclusion Judge(Job job, Outcome outcome, ScanConclusion scanned)
    {
        try
        {
            var (calibration, fit) = RigCalibrationRun.Conclude(store.Runs, scanned.Scan, job.Order.Reference!, bench.Clock.GetUtcNow());
            var before = store.Runs.LatestCalibration(calibration.Fingerprint);
            var changes = CalibrationRegister.Compare(calibration.Terms, before?.Terms);
            var unsafeDevices = outcome.Warnings.Where(warning => warning.Code == Outcome.UnsafeCode);
            List<Warning> warnings = [.. fit.Warnings.Append(CalibrationRegister.ChangeWarning(changes, before?.Id)).OfType<Warning>(), .. unsafeDevices];
            calibration = calibration with { Expires = job.Order.Reference!.Expires, Warnings = warnings, Advice = fit.Review?.Advice };
            var answer = CalibrationAnswer.Of(calibration.ToSummary(), fit with { Warnings = warnings }) with { Expires = calibration.Expires, Changes = changes };
            return new CalibrationConclusion(outcome, scanned.Scan, answer)
            {
                Save = () =>
                {
                    scanned.Save?.Invoke();
                    store.Runs.Add(calibration);
                },
            };
        }
        catch (Exception error) when (error is RigFaultException or BadInputException)
        {
            return scanned with { Outcome = outcome.FailedWith(error) };
        }
    }
}
