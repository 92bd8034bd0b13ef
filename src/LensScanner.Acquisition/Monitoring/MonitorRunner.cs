using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>The life of a recording: from a plan, through the rig, to a stored end with the rig made safe.</summary>
/// <param name="context">Its listener hears <see cref="Aligned"/> and <see cref="SamplesStored"/>, and of any suspension.</param>
/// <param name="runs">Holds the rig's calibrations, and any scan to align with.</param>
internal sealed class MonitorRunner(RigContext context, MonitorStore store, RunStore runs)
{
    private static readonly Warning Unchecked = new(
        "unchecked", "A stop halts the rig at once, so the alignment was not checked at the end, as it is after a set time.");

    /// <summary>
    /// What a recording becomes when it is stopped by its token. A paused, queued or running one is meant to go on later.
    /// One with no set length is complete, and not cancelled, as that is its only way to end.
    /// </summary>
    public Func<RunState> StateWhenStopped { get; init; } = () => RunState.Cancelled;

    private string Fingerprint => BenchOf.Fingerprint(context.Rig.Settings, context.Rig.IsSimulated);

    /// <summary>Checks a plan and stores it as a queued recording. Nothing moves.</summary>
    public Recording Create(MonitorPlan plan)
    {
        plan.Check(context.Rig.Settings);
        if (ScanOf(plan) is { } scan)
        {
            (plan with { AlignWith = null, Place = scan.Run.Plan.Place }).Check(context.Rig.Settings);
        }

        return store.Create(plan, context.Rig.Settings, context.Rig.IsSimulated, context.Clock.GetUtcNow());
    }

    /// <summary>
    /// Aligns and records; or, for one that was interrupted, goes on after a gap until its time is up by the clock.
    /// A fault or a stop is not thrown: it is the state and reason of the result.
    /// </summary>
    public async Task<Recording> RunAsync(string id, CancellationToken cancellation)
    {
        var recording = store.Get(id);
        if (recording.State == RunState.Completed)
        {
            throw new BadInputException($"Recording {id} is already complete.");
        }

        var log = context.Log.ForContext("RunId", id);
        IReadOnlyList<string> dangers;
        try
        {
            recording.Plan.Check(context.Rig.Settings);
            store.Update(recording = recording with { State = RunState.Running, Reason = null, Ended = null });
            await context.Rig.PrepareAsync(cancellation);
            log.Information("Monitoring {Lens}", recording.Plan.Lens ?? "a lens");
            (recording, var prober, var parked) = await BeginAsync(recording, cancellation);
            store.Update(recording);
            context.Listener?.Invoke(new Aligned(recording));
            var drift = await new MonitorLoop(context with { Log = log }, store, recording, prober).RunAsync(parked, cancellation);
            recording = recording with { State = RunState.Completed, Remarks = [.. recording.Remarks, .. new[] { drift }.OfType<Warning>()] };
        }
        catch (Exception error) when (error is OperationCanceledException or RigFaultException && cancellation.IsCancellationRequested)
        {
            var state = StateWhenStopped();
            recording = state == RunState.Cancelled && recording is { Plan.Seconds: null, Started: not null }
                ? recording with { State = RunState.Completed, Remarks = [.. recording.Remarks, Unchecked] }
                : recording with { State = state, Reason = "The recording was stopped." };
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            var isForeseen = error is RigFaultException or StorageException or BadInputException;
            log.Information(isForeseen ? null : error, "The recording failed");
            var reason = isForeseen ? error.Message : $"The recording met an unforeseen error, which the log has in full: {error.Message}";
            recording = recording with { State = RunState.Failed, Reason = reason };
        }
        finally
        {
            dangers = await context.Rig.MakeSafeAsync();
        }

        return End(recording with { Remarks = [.. recording.Remarks, .. dangers.Select(danger => new Warning("unsafe", danger))] }, log);
    }

    private FittedRun? ScanOf(MonitorPlan plan) => plan.AlignWith is not { } id ? null : FittedRun.Of(runs, runs.Get(id)) switch
    {
        { Result: null } or { Run.State: not RunState.Completed } =>
            throw new BadInputException($"Run {id} is not a complete scan, so it cannot align a recording."),
        var scan when BenchOf.Fingerprint(scan.Rig, scan.Run.IsSimulated) != Fingerprint => throw new BadInputException($"Run {id} was scanned on another rig."),
        var scan => scan,
    };

    /// <summary>Gives the recording its alignment, proves one that was not made just now, and finds the spot where the beam will be parked.</summary>
    private async Task<(Recording Recording, Prober Prober, ScanPoint Parked)> BeginAsync(Recording recording, CancellationToken cancellation)
    {
        var (plan, rig) = (recording.Plan, context.Rig);
        var scan = recording.Alignment is null ? ScanOf(plan) : null;
        var prober = new Prober(context, recording.Alignment?.Place ?? scan?.Run.Plan.Place ?? plan.Place);
        var isOld = recording.Alignment is not null || scan is not null;
        if (recording.Alignment is null)
        {
            var aligner = new Aligner(context, plan, prober);
            var found = await (scan is not null
                ? aligner.AdoptAsync(scan, cancellation)
                : aligner.AlignAsync(plan.Uncalibrated ? null : runs.LatestCalibration(Fingerprint), cancellation));
            recording = recording with { Alignment = found, Remarks = aligner.Remarks, RigJson = RigFile.ToJson(rig.Settings), IsSimulated = rig.IsSimulated };
        }
        else if (Fingerprint != BenchOf.Fingerprint(RigFile.FromJson(recording.RigJson), recording.IsSimulated))
        {
            throw new RigFaultException("The recording cannot go on, as the rig is no longer the one that it began on.");
        }
        else if (store.Last(recording.Id) is { Gap: not Gap.Interrupted } last)
        {
            store.Add(recording.Id, [new Sample(last.Index + 1, last.Seconds + ((last.Value?.Window ?? 0) / 2), Gap.Interrupted, null)]);
            recording = recording with { SampleCount = last.Index + 2 };
        }

        var alignment = recording.Alignment;
        var parked = await prober.VisitAsync(alignment.At, cancellation);
        if (isOld && await new AlignmentCheck(prober, new CurvatureGauge(rig.Settings, alignment), alignment).MisfitAsync(parked.Near, cancellation) is not null)
        {
            throw new RigFaultException($"The on-axis spot is not where it was {(scan is null ? "before the recording was interrupted" : $"in run {scan.Run.Id}")}: "
                + "the lens has been moved, so it must be aligned afresh.");
        }

        return (recording with { Started = recording.Started ?? context.Clock.GetUtcNow() }, prober, parked);
    }

    private Recording End(Recording recording, Serilog.ILogger log)
    {
        recording = recording with
        {
            Ended = recording.State.HasEnded() ? context.Clock.GetUtcNow() : null,
            SampleCount = store.Last(recording.Id)?.Index + 1 ?? 0,
        };
        try
        {
            store.Update(recording);
        }
        catch (StorageException error)
        {
            recording = recording with { State = RunState.Failed, Reason = error.Message };
        }

        log.Information("Ended as {State} with {Samples} samples. {Reason:l}", recording.State.Name(), recording.SampleCount, recording.Reason ?? "");
        return recording;
    }
}
