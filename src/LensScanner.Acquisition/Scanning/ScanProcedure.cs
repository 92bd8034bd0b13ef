using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Scanning;

/// <summary>The end of a scan, with the fit of the points that it has.</summary>
internal record ScanConclusion(Outcome Outcome, FittedRun Scan) : Conclusion(Outcome);

/// <summary>Steps the beam across a lens, and fits its surface.</summary>
internal sealed class ScanProcedure(RigContext bench, JobStore store) : IProcedure
{
    private readonly RunStore _runs = store.Runs;

    public void Check(JobOrder order)
    {
        var plan = order.Scan!;
        plan.Check(bench.Rig.Settings);
        LoggedTemperature.Check(bench.Rig.Settings);
        if (plan.Tolerance is not { } tolerance)
        {
            return;
        }

        if (!(tolerance > 0 && Math.Abs(plan.Nominal ?? 0) > tolerance))
        {
            throw new BadInputException("A tolerance needs a nominal radius, and must be above zero and less than that radius.");
        }

        if (plan.Nominal + tolerance == plan.Nominal)
        {
            throw new BadInputException("The tolerance is too small to distinguish from zero.");
        }
    }

    public string Create(JobOrder order) =>
        _runs.Create(order.Scan!, bench.Rig.Settings, bench.Rig.IsSimulated, bench.Clock.GetUtcNow(), order.Batch, order.Operator);

    public string RigOf(Job job) => _runs.Get(job.Id).RigJson;

    public async Task<IReadOnlyList<Warning>> RunAsync(Job job, RigContext context, CancellationToken cancellation)
    {
        var run = OnThisRig(_runs.Get(job.Id)) with { Remarks = [], Summary = null, Verdict = null };
        _runs.Update(run);
        context.Log.Information("Scan of {Lens} begins at point {First}; simulated: {Simulated}", run.Plan.Lens ?? "unnamed lens", run.PointCount + 1, run.IsSimulated);
        var calibration = _runs.Calibration(run.CalibrationId);
        var loop = new ScanLoop(context, run.Plan, calibration?.Terms, _runs.Points(run.Id), (point, raw) => _runs.Add(run.Id, point, raw));
        var remarks = await loop.RunAsync(cancellation);
        return calibration?.Expires is { } expiry && expiry < bench.Clock.GetUtcNow()
            ? [.. remarks, new(RunReview.CalibrationExpired, Invariant($"The rig's calibration {calibration.Id} expired on {expiry.UtcDateTime:yyyy-MM-dd}."))]
            : remarks;
    }

    Conclusion IProcedure.Conclude(Job job, Outcome outcome) => Conclude(job, outcome);

    public ScanConclusion Conclude(Job job, Outcome outcome)
    {
        var scan = Fit(job, outcome);
        if (outcome.State == RunState.Completed && scan.Result is null)
        {
            outcome = outcome with { State = RunState.Failed, Reason = scan.Warnings[^1].Message };
            scan = Fit(job, outcome);
        }

        return new(outcome, scan) { Save = () => _runs.Update(scan.Run) };
    }

    private FittedRun Fit(Job job, Outcome outcome)
    {
        var stored = _runs.Get(job.Id);
        var run = stored with
        {
            State = outcome.State,
            Reason = outcome.Reason,
            Ended = outcome.State.HasEnded() ? bench.Clock.GetUtcNow() : null,
            Remarks = [.. stored.Remarks.Union(outcome.Warnings)],
        };
        return FittedRun.Of(_runs, run).Summarised(job.Order);
    }

    /// <summary>A run takes the rig as it is when its first point is due, and must find it the same when it goes on.</summary>
    private Run OnThisRig(Run run)
    {
        var rig = bench.Rig;
        var fingerprint = BenchOf.Fingerprint(rig.Settings, rig.IsSimulated);
        if (run.PointCount == 0)
        {
            var calibration = run.Plan.Uncalibrated ? null : _runs.LatestCalibration(fingerprint);
            return run with { RigJson = RigFile.ToJson(rig.Settings), IsSimulated = rig.IsSimulated, CalibrationId = calibration?.Id };
        }

        if (fingerprint != BenchOf.Fingerprint(run.ReadRig(), run.IsSimulated))
        {
            throw new RigFaultException("The scan cannot continue, because the rig has changed since it started.");
        }

        return run;
    }
}
