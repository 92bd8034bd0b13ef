using System.ComponentModel;

namespace LensScanner.Contracts;

/// <summary>How far a job has come. The store holds these names.</summary>
internal enum RunState
{
    Queued,
    Running,
    Paused,
    Completed,
    Failed,
    Cancelled,
}

internal static class RunStates
{
    public static string Name(this RunState state) => state.Word();

    public static bool HasEnded(this RunState state) => state is RunState.Completed or RunState.Failed or RunState.Cancelled;
}

internal enum JobCommand
{
    Pause,
    Resume,
    Cancel,
}

internal enum JobKind
{
    Scan,
    Monitor,
    Calibration,
    Check,
}

/// <summary>What scans and recordings have in common.</summary>
internal record JobStatus
{
    public string Id { get; init; } = "";

    public RunState State { get; init; }

    [Description("Why it ended early.")]
    public string? Reason { get; init; }

    public string? Lens { get; init; }

    [Description("While it runs: from 0 to 1.")]
    public double? Progress { get; init; }

    [Description("While it runs: what it is waiting for, if anything.")]
    public string? Suspended { get; init; }

    [Description("While it is queued: what holds up the whole queue, and how to clear it.")]
    public string? Waiting { get; init; }

    [Description("The commands that its state allows.")]
    public IReadOnlyList<JobCommand> Commands { get; init; } = [];

    public JobDetails? Job { get; init; }
}

[Description("What was asked of the queue. A run from the terminal has none.")]
internal sealed record JobDetails(
    string Series, int Repeat, int Repeats, double Interval, DateTimeOffset Due, DateTimeOffset? Started, double? Nominal, double? Tolerance, double GuardBand);

[Description("A job of any kind.")]
internal record JobSummary : JobStatus
{
    public JobSummary(JobStatus status, JobKind kind)
        : base(status) => Kind = kind;

    public JobKind Kind { get; }
}

[Description("The jobs that have not ended, in their order, and what holds them all up.")]
internal sealed record QueueAnswer(string? Waiting, IReadOnlyList<JobSummary> Jobs);

/// <summary>The answer of a command that exports a table.</summary>
internal sealed record ExportAnswer(string Id, string Csv);

/// <summary>The answer of a command that writes a report.</summary>
internal sealed record ReportAnswer(string Id, string Report);
