using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Aligns with a lens and records R(t). One that was interrupted goes on after a gap, until its time is up by the clock.</summary>
internal sealed class MonitorProcedure(RigContext bench, JobStore store) : IProcedure
{
    private static readonly Warning Unchecked = new(
        "unchecked", "The recording was stopped, so the alignment was not checked at the end. Timed recordings are checked.");

    private MonitorStore Recordings => store.Recordings;

    private string Fingerprint => BenchOf.Fingerprint(bench.Rig.Settings, bench.Rig.IsSimulated);

    public void Check(JobOrder order)
    {
        var plan = order.Monitor!;
        plan.Check(bench.Rig.Settings);
        if (order.Repeats > 1 && plan.Seconds is null)
        {
            throw new BadInputException("A recording that is to be repeated needs its length in seconds.");
        }

        if (ScanToAlignWith(plan) is { } scan)
        {
            (plan with { AlignWith = null, Place = scan.Run.Plan.Place }).Check(bench.Rig.Settings);
        }
    }

    public string Create(JobOrder order)
    {
        var plan = order.Monitor! with { AlignWith = ScanToAlignWith(order.Monitor)?.Run.Id };
        return Recordings.Create(plan, bench.Rig.Settings, bench.Rig.IsSimulated, bench.Clock.GetUtcNow());
    }

    public string RigOf(Job job) => Recordings.Get(job.Id).RigJson;

    public async Task<IReadOnlyList<Warning>> RunAsync(Job job, RigContext context, CancellationToken cancellation)
    {
        var recording = Recordings.Get(job.Id);
        context.Log.Information("Monitoring {Lens}", recording.Plan.Lens ?? "a lens");
        var isResumed = recording.Alignment is not null;
        var scan = isResumed ? null : ScanToAlignWith(recording.Plan);
        var prober = new Prober(context, recording.Alignment?.Place ?? scan?.Run.Plan.Place ?? recording.Plan.Place);
        recording = isResumed ? MarkGap(recording) : await AlignAsync(recording, scan, new Aligner(context, recording.Plan, prober), cancellation);
        if (isResumed)
        {
            // The recording has its remarks already, but the prober must find the front face's spot again.
            var survey = (recording.Plan with { At = recording.Alignment!.At }).AsSurvey(context.Rig.Settings, recording.Alignment.Place);
            await prober.SurveyAsync(survey, calibration: null, cancellation);
        }

        var parked = await prober.VisitAsync(recording.Alignment!.At, cancellation);
        if (isResumed || scan is not null)
        {
            var when = scan is null ? "before the recording was interrupted" : $"in run {scan.Run.Id}";
            await RequireUnmovedAsync(recording.Alignment, prober, parked, when, cancellation);
        }

        recording = recording with { Started = recording.Started ?? context.Clock.GetUtcNow() };
        Recordings.Update(recording);
        context.Listener?.Invoke(new Aligned(recording));
        var drift = await new MonitorLoop(context, Recordings, recording, prober).RunAsync(parked, cancellation);
        return drift is null ? [] : [drift];
    }

    public Conclusion Conclude(Job job, Outcome outcome)
    {
        if (Recordings.Find(job.Id) is not { } recording)
        {
            return new(outcome);
        }

        // Being cancelled is the only way for a recording with no set length to end, so it is then complete.
        if (outcome.State == RunState.Cancelled && recording is { Plan.Seconds: null, Started: not null })
        {
            outcome = outcome with { State = RunState.Completed, Reason = null, Remarks = [Unchecked] };
        }

        return new(outcome) { Save = () => Recordings.Update(recording with { Remarks = [.. recording.Remarks.Union(outcome.Warnings)] }) };
    }

    private FittedRun? ScanToAlignWith(MonitorPlan plan)
    {
        if (plan.AlignWith is not { } id)
        {
            return null;
        }

        var scan = FittedRun.Of(store.Runs, store.Runs.Get(store.Runs.Resolve(id)));
        if (scan.Result is null || scan.Run.State != RunState.Completed)
        {
            throw new BadInputException($"Run {id} is not a complete scan, so it cannot align a recording.");
        }

        // A simulator behind a real port is known for one only once the rig is prepared.
        var isSimulated = bench.Rig.IsSimulated || (bench.Rig is WatchedRig { HasAnswered: false } && scan.Run.IsSimulated);
        if (BenchOf.Fingerprint(scan.Rig, scan.Run.IsSimulated) != BenchOf.Fingerprint(bench.Rig.Settings, isSimulated))
        {
            throw new BadInputException($"Run {id} was scanned on another rig.");
        }

        return scan;
    }

    private async Task<Recording> AlignAsync(Recording recording, FittedRun? scan, Aligner aligner, CancellationToken cancellation)
    {
        var calibration = recording.Plan.Uncalibrated ? null : store.Runs.LatestCalibration(Fingerprint);
        var alignment = scan is null ? await aligner.AlignAsync(calibration, cancellation) : await aligner.AdoptAsync(scan, cancellation);
        return recording with
        {
            Alignment = alignment,
            Remarks = aligner.Remarks,
            RigJson = RigFile.ToJson(bench.Rig.Settings),
            IsSimulated = bench.Rig.IsSimulated,
        };
    }

    /// <summary>Ends the samples so far with a gap, if they do not end with one.</summary>
    private Recording MarkGap(Recording recording)
    {
        if (Fingerprint != BenchOf.Fingerprint(RigFile.FromJson(recording.RigJson), recording.IsSimulated))
        {
            throw new RigFaultException("The recording cannot continue, because the rig has changed since it started.");
        }

        if (Recordings.Last(recording.Id) is not { Gap: not Gap.Interrupted } last)
        {
            return recording;
        }

        var endOfReading = last.Seconds + ((last.Value?.Window ?? 0) / 2);
        Recordings.Add(recording.Id, [new Sample(last.Index + 1, endOfReading, Gap.Interrupted, null)]);
        return recording with { SampleCount = last.Index + 2 };
    }

    /// <summary>Proves an alignment that was not made just now.</summary>
    private async Task RequireUnmovedAsync(Alignment alignment, Prober prober, ScanPoint parked, string when, CancellationToken cancellation)
    {
        var check = new AlignmentCheck(prober, new CurvatureGauge(bench.Rig.Settings, alignment), alignment);
        if (await check.MisfitAsync(parked.Near, cancellation) is not null)
        {
            throw new RigFaultException($"The on-axis spot is not where it was {when}: the lens has been moved, so it must be aligned again.");
        }
    }
}
