using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Scanning;

/// <summary>A run with the job that made it, read in the order that keeps the two in step.</summary>
internal sealed record ScanJob(Run Run, Job Job)
{
    /// <summary>The run is read after its job, so that one which is said to have ended has all its points.</summary>
    public static ScanJob? Find(JobStore store, string id, EngineStatus engine)
    {
        if (store.Find(store.Runs.Resolve(id)) is not { } stored || store.Runs.Find(stored.Id) is not { } run)
        {
            return null;
        }

        var job = engine.Present(stored);
        return new(run with { State = job.State, Reason = job.Reason }, job);
    }

    public ScanSummary ToSummary(EngineStatus engine)
    {
        var plan = Run.Plan;
        return new(Job.ToStatus(engine), new(plan.From, plan.To, plan.Points, plan.Model, plan.TargetU, plan.Place, plan.Nominal, plan.Tolerance))
        {
            Simulated = Run.IsSimulated,
            Created = Run.Created,
            Started = Run.Started,
            Ended = Run.Ended,
            Points = Run.PointCount,
            Calibration = Run.CalibrationId,
            Radius = Run.Radius,
            BackRadius = Run.Summary?.BackRadius,
            Power = Run.Summary?.Power,
            Verdict = Run.Verdict,
            Warnings = SimulatedRig.Marking(Run.IsSimulated, Run.Summary?.Warnings ?? []),
            Kind = Job.Order.Kind,
            Batch = Run.Batch,
            Operator = Run.Operator,
            Notes = Run.Notes,
        };
    }
}

/// <summary>Scans as the commands, the API and the documents give them.</summary>
internal static class ScanAnswers
{
    /// <summary>How many points are read from the store at a time.</summary>
    private const int Page = 2000;

    /// <summary>By the same rule as a certificate. Only a complete scan of a lens is judged.</summary>
    public static Finding? Judge(this FittedRun scan, JobOrder order)
    {
        if (order.Kind != JobKind.Scan || scan is not { Run.State: RunState.Completed, Result: { } result })
        {
            return null;
        }

        var finding = SurfaceAssessor.Judge(result, scan.Run.Plan.Nominal, scan.Run.Plan.Tolerance, order.Rule);
        return scan.MayBeJudged ? finding : finding.Withheld();
    }

    public static ScanAnswer ToAnswer(this FittedRun scan, Job job, EngineStatus engine)
    {
        var fit = SurfaceAnswer.Of(scan.Result, SimulatedRig.Marking(scan.Run.IsSimulated, scan.Warnings));
        var finding = scan.Judge(job.Order);
        return new(fit with { Model = fit.Model ?? scan.Run.Plan.Model }, new ScanJob(scan.Run, job).ToSummary(engine))
        {
            Rig = scan.Rig.Name,
            CalibratedBy = scan.Calibration?.ToSummary(),
            FittedPoints = scan.Points.Count,
            Verdict = finding?.Decision.Verdict,
            ProbabilityOfConformity = finding?.Decision.Probability,
            Explanation = finding?.Explanation(),
        };
    }

    public static ScanDetails ToDetails(this FittedRun scan, ScanAnswer answer, RunStore store) =>
        new(answer, scan.Result, store.AmbientRanges(scan.Run.Id), scan.Run.RigJson);

    public static CalibrationSummary ToSummary(this StoredCalibration calibration)
    {
        var radius = calibration.Radius == 0 ? Quantity.Of(double.PositiveInfinity, double.NaN, "mm") : Quantity.Of(calibration.Radius, calibration.URadius, "mm");
        return new(calibration.Id, calibration.RunId, calibration.Created, calibration.IsSimulated, calibration.Reference, radius)
        {
            References = [.. calibration.References().Select(ReferenceAnswer.Of)],
        };
    }

    public static PointAnswer ToAnswer(this ScanPoint point) => new(point.Index, point.H, point.Near.B, point.Near.U, point.Far?.B, point.Far?.U, point.Time)
    {
        BOther = point.Other?.B,
        UOther = point.Other?.U,
    };

    public static PointTable PointTable(this RunStore store, Run run)
    {
        var rig = run.ReadRig();
        return new(run.IsSimulated, rig.Stage.U, BenchOf.HasTwoScreens(rig), store.AmbientRanges(run.Id).ConvertAll(range => range.Name), Rows(store, run.Id));
    }

    private static IEnumerable<PointTableRow> Rows(RunStore store, string id)
    {
        for (var after = -1; store.Points(id, after, Page) is [.., var last] points; after = last.Index)
        {
            foreach (var (point, raw) in points.Zip(store.RawPoints(id, after, Page)))
            {
                DetectorReading[] readings =
                    [.. Readings("near", raw.Near), .. Readings("far", raw.Far), .. Readings("near_back", raw.Other), .. Readings("far_back", raw.OtherFar)];
                yield return new(point.ToAnswer(), readings, raw.Ambient)
                {
                    Main = new(point.Across, point.Near.Light, point.Near.Carriage),
                    Other = new(point.Other?.Across, point.Other?.Light, point.Other?.Carriage),
                    IsBlended = point.IsBlended,
                };
            }
        }
    }

    private static IEnumerable<DetectorReading> Readings(string screen, RawSpot? spot) =>
        spot is null ? [] : spot.X.Select((x, i) => new DetectorReading(screen, spot.Carriage, x, spot.Y[i], spot.Level[i]));
}
