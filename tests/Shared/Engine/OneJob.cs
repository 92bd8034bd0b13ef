using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Testing;

/// <summary>One job through an engine of its own, as a command runs it. Cancelling is Ctrl-C.</summary>
internal static class OneJob
{
    public static Task<FittedRun> ScanAsync(RigContext context, RunStore store, ScanPlan plan, CancellationToken cancellation = default) =>
        ScanOf(RunAsync(context, new JobStore(store), engine => engine.SubmitAsync(new() { Scan = plan }), cancellation));

    public static Task<FittedRun> ResumeAsync(RigContext context, RunStore store, string id, CancellationToken cancellation = default) =>
        ScanOf(RunAsync(context, new JobStore(store), engine => engine.ReopenAsync(id), cancellation));

    public static async Task<Recording> RecordAsync(RigContext context, JobStore store, MonitorPlan plan, CancellationToken cancellation = default)
    {
        var finished = await RunAsync(context, store, engine => engine.SubmitAsync(new() { Monitor = plan }), cancellation);
        return store.Recordings.Get(finished.Job.Id);
    }

    public static async Task<FinishedJob> RunAsync(RigContext context, JobStore store, Func<RigEngine, Task> submit, CancellationToken cancellation = default)
    {
        using var engine = new RigEngine(context, store, new(JobOrigin.Terminal));
        return await engine.RunOneAsync(() => submit(engine), cancellation);
    }

    private static async Task<FittedRun> ScanOf(Task<FinishedJob> job) => ((ScanConclusion)(await job).Conclusion).Scan;
}
