using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Engine;

/// <summary>One kind of job. It says what to measure; preparing the rig, making it safe and the job's state are the engine's.</summary>
internal interface IProcedure
{
    /// <summary>Refuses now what would otherwise be found wanting in the morning. Nothing moves.</summary>
    void Check(JobOrder order);

    /// <summary>Stores the empty run or recording.</summary>
    /// <returns>Its id, which becomes the job's.</returns>
    string Create(JobOrder order);

    /// <summary>The settings of the rig that a job was queued for, as the text of a rig file.</summary>
    string RigOf(Job job);

    /// <summary>Measures what the job still lacks, on a rig that is ready. A fault or an interruption is thrown.</summary>
    /// <param name="context">The engine's own, with a listener and a log for this job.</param>
    /// <returns>What the user should know that the stored data do not show.</returns>
    Task<IReadOnlyList<Warning>> RunAsync(Job job, RigContext context, CancellationToken cancellation);

    /// <summary>Works out the result, with the rig safe. It may correct the outcome, as when the points give no result. It stores nothing itself.</summary>
    Conclusion Conclude(Job job, Outcome outcome);
}

/// <summary>Every kind of job has one line here.</summary>
internal sealed class Procedures(RigContext context, JobStore store)
{
    public IProcedure For(JobOrder order) => order.Kind switch
    {
        JobKind.Monitor => new MonitorProcedure(context, store),
        JobKind.Calibration => new CalibrationProcedure(context, store),
        JobKind.Check => new CheckProcedure(context, store),
        _ => new ScanProcedure(context, store),
    };
}

/// <summary>What became of a job when it left the rig.</summary>
/// <param name="Reason">Why it stopped short.</param>
internal sealed record Outcome(RunState State, string? Reason = null)
{
    public const string UnsafeCode = "unsafe";

    /// <summary>What made it stop, unless that was a person.</summary>
    public Exception? Error { get; init; }

    public IReadOnlyList<Warning> Remarks { get; init; } = [];

    /// <summary>A sentence for each device that could not be confirmed safe. With any, the rig has a fault, however good the result.</summary>
    public IReadOnlyList<string> Unsafe { get; init; } = [];

    /// <summary>What is kept with the result.</summary>
    public IEnumerable<Warning> Warnings => Remarks.Concat(Unsafe.Select(sentence => new Warning(UnsafeCode, sentence)));

    public Outcome FailedWith(Exception error) => this with { State = RunState.Failed, Reason = error.Message, Error = error };
}

/// <summary>A job's end. Each procedure derives its own, which carries the result.</summary>
internal record Conclusion(Outcome Outcome)
{
    /// <summary>Stores the result. The engine calls it in the transaction that changes the job's state.</summary>
    public Action? Save { get; init; }
}

/// <summary>A job that has left the rig.</summary>
internal sealed record FinishedJob(Job Job, Conclusion Conclusion)
{
    public Outcome Outcome => Conclusion.Outcome;
}
