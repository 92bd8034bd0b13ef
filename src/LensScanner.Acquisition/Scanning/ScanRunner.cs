using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Scanning;

/// <summary>The life of a run: from a plan, through the rig, to a stored end with the rig made safe.</summary>
internal sealed class ScanRunner(RigContext context, RunStore store)
{
    /// <summary>What a run becomes when it is stopped by its token. A paused, queued or running one is meant to go on later.</summary>
    public Func<RunState> StateWhenStopped { get; init; } = () => RunState.Cancelled;

    /// <summary>Checks a plan and stores it as a queued run. Nothing moves.</summary>
    public Run Create(ScanPlan plan)
    {
        plan.Check(context.Rig.Settings);
        return store.Create(plan, context.Rig.Settings, context.Rig.IsSimulated, context.Clock.GetUtcNow());
    }

    /// <summary>Takes the points that a run still lacks. A fault or a stop is not thrown: it is the state and reason of the result.</summary>
    public async Task<FittedRun> RunAsync(string id, CancellationToken cancellation)
    {
        var run = store.Get(id);
        if (run.State == RunState.Completed)
        {
            throw new BadInputException($"Run {id} is already complete.");
        }

        var log = context.Log.ForContext("RunId", id);
        using var scope = Serilog.Context.LogContext.PushProperty("RunId", id);
        IReadOnlyList<string> dangers;
        try
        {
            run.Plan.Check(context.Rig.Settings);
            store.Update(run = run with { State = RunState.Running, Reason = null, Ended = null });
            await context.Rig.PrepareAsync(cancellation);
            store.Update(run = Begin(run));
            log.Information("Scan of {Lens} begins at point {First}; simulated: {Simulated}", run.Plan.Lens ?? "unnamed lens", run.PointCount + 1, run.IsSimulated);
            var loop = new ScanLoop(
                context with { Log = log }, run.Plan, store.Calibration(run.CalibrationId)?.Terms, store.Points(id), (point, raw) => store.Add(id, point, raw));
            run = run with { Remarks = await loop.RunAsync(cancellation), State = RunState.Completed };
        }
        catch (Exception error) when (error is OperationCanceledException or RigFaultException && cancellation.IsCancellationRequested)
        {
            run = run with { State = StateWhenStopped(), Reason = "The scan was stopped." };
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            var isForeseen = error is RigFaultException or StorageException or BadInputException;
            log.Information(isForeseen ? null : error, "The scan failed");
            run = run with { State = RunState.Failed, Reason = isForeseen ? error.Message : $"The scan met an unforeseen error, which the log has in full: {error.Message}" };
        }
        finally
        {
            dangers = await context.Rig.MakeSafeAsync();
        }

        return End(run with { Remarks = [.. run.Remarks, .. dangers.Select(danger => new Warning("unsafe", danger))] }, log);
    }

    /// <summary>A run takes the rig as it is when its first point is due, and must find it the same when it goes on.</summary>
    private Run Begin(Run run)
    {
        var rig = context.Rig;
        var fingerprint = BenchOf.Fingerprint(rig.Settings, rig.IsSimulated);
        if (run.PointCount > 0)
        {
            return fingerprint == BenchOf.Fingerprint(run.ReadRig(), run.IsSimulated)
                ? run with { Remarks = [] }
                : throw new RigFaultException("The scan cannot go on, as the rig is no longer the one that it began on.");
        }

        var calibration = run.Plan.Uncalibrated ? null : store.LatestCalibration(fingerprint);
        return run with { RigJson = RigFile.ToJson(rig.Settings), IsSimulated = rig.IsSimulated, CalibrationId = calibration?.Id, Remarks = [] };
    }

    private FittedRun End(Run run, Serilog.ILogger log)
    {
        run = run with { Ended = run.State.HasEnded() ? context.Clock.GetUtcNow() : null };
        var fitted = FittedRun.Of(store, run);
        if (run.State == RunState.Completed && fitted.Result is null)
        {
            fitted = FittedRun.Of(store, run with { State = RunState.Failed, Reason = fitted.Warnings[^1].Message });
        }

        fitted = fitted with { Run = fitted.Run with { Radius = fitted.Result?.Radius } };
        try
        {
            store.Update(fitted.Run);
        }
        catch (StorageException error)
        {
            // The store still says that it is running, so it can go on from its last point once there is room.
            fitted = fitted with { Run = fitted.Run with { State = RunState.Failed, Reason = error.Message } };
        }

        log.Information(
            "Ended as {State} with {Points} points: {Outcome}", fitted.Run.State.Name(), fitted.Points.Count, fitted.Run.Reason ?? $"R = {fitted.Run.Radius}");
        return fitted;
    }
}
