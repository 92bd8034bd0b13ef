using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Calibrating;

/// <summary>A scan of a reference, which is an ordinary scan until it has completed.</summary>
internal abstract class ReferenceProcedure(ScanProcedure scan) : IProcedure
{
    public void Check(JobOrder order) => scan.Check(order);

    public string Create(JobOrder order) => scan.Create(order);

    public string RigOf(Job job) => scan.RigOf(job);

    public Task<IReadOnlyList<Warning>> RunAsync(Job job, RigContext context, CancellationToken cancellation) => scan.RunAsync(job, context, cancellation);

    public Conclusion Conclude(Job job, Outcome outcome)
    {
        var scanned = scan.Conclude(job, outcome);
        return scanned.Outcome.State == RunState.Completed ? Judge(job, outcome, scanned) : scanned;
    }

    /// <summary>What a completed scan of the reference says about the rig.</summary>
    protected abstract Conclusion Judge(Job job, Outcome outcome, ScanConclusion scanned);
}
