using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>A recording with the job that made it, as the commands, the API and the documents give them.</summary>
/// <param name="Job">Null if the recordings' file has been separated from that of the jobs.</param>
internal sealed record RecordingJob(Recording Recording, Job? Job)
{
    /// <summary>The recording is read after its job, so that one which is said to have ended has all its samples.</summary>
    public static RecordingJob? Find(JobStore store, string id, EngineStatus engine)
    {
        var job = store.Find(id) is { } stored ? engine.Present(stored) : null;
        if (!JobStore.HasRecordings(store.Folder) || store.Recordings.Find(id) is not { } recording)
        {
            return null;
        }

        return new(job is null ? recording : recording with { State = job.State, Reason = job.Reason }, job);
    }

    /// <summary>The newest first.</summary>
    public static List<RecordingStatus> List(JobStore store, int most, string? lens, EngineStatus engine) => JobStore.HasRecordings(store.Folder)
        ? [.. store.Recordings.List(most, lens).Select(one => Find(store, one.Id, engine)!.ToStatus(engine))]
        : [];

    public RecordingStatus ToStatus(EngineStatus engine)
    {
        var plan = Recording.Plan;
        var status = Job?.ToStatus(engine) ?? new() { Id = Recording.Id, State = Recording.State, Reason = Recording.Reason, Lens = plan.Lens };
        return new(status, new(plan.At, plan.Seconds, plan.Rate, plan.Place, plan.Conic, plan.AlignWith))
        {
            Simulated = Recording.IsSimulated,
            Created = Recording.Created,
            Started = Recording.Started,
            Ended = Recording.Ended,
            SampleCount = Recording.SampleCount,
            Alignment = Recording.Alignment is { } found ? new(found.Method, found.H, found.Centre, found.Zero, found.CalibrationId) : null,
        };
    }

    /// <param name="summary">Of this recording, though perhaps of a moment ago.</param>
    public RecordingAnswer ToAnswer(RecordingSummary summary, EngineStatus engine)
    {
        List<GapAnswer> gaps = [.. summary.Gaps.Select(gap => new GapAnswer(gap.Key, gap.Value.Count, gap.Value.Seconds))];
        return new(ToStatus(engine))
        {
            Readings = summary.Readings,
            Seconds = summary.Seconds,
            Rate = summary.Rate,
            Last = SampleAnswer.Of(summary.Last),
            LeastConvex = SampleAnswer.Of(summary.Least),
            MostConvex = SampleAnswer.Of(summary.Greatest),
            Gaps = gaps,
            Warnings = SimulatedRig.Marking(Recording.IsSimulated, Recording.Remarks.Concat(WarningsOf(gaps))),
            Thinned = summary.IsThinned,
            Samples = summary.Trace.ConvertAll(sample => new SampleAnswer(sample)),
        };
    }

    private static IEnumerable<Warning> WarningsOf(List<GapAnswer> gaps)
    {
        if (gaps.Count > 0)
        {
            var causes = gaps.Select(gap => Invariant($"{gap.Cause.InWords()} ({gap.Count} ×, {gap.Seconds:F2} s)"));
            yield return new("gaps", $"The record has gaps: {string.Join("; ", causes)}.");
        }

        if (gaps.Exists(gap => gap.Cause == Gap.Searching))
        {
            yield return new("searched", "The spot was lost and searched for. If the lens's back face reflects too, check that the same spot was found.");
        }
    }
}
