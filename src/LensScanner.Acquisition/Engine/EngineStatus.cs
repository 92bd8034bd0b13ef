namespace LensScanner.Acquisition.Engine;

/// <summary>The engine at one moment. All of it is in memory, so looking waits on no device and no disk.</summary>
/// <param name="Run">The job that has the rig.</param>
/// <param name="PausedOnRig">The job that was paused half way, and that the others wait for.</param>
/// <param name="Revision">Goes up with every change of a job's state.</param>
internal sealed record EngineStatus(Hold? Hold, JobRun? Run, bool IsAligning, DateTimeOffset? LaserOffAt, string? PausedOnRig, int Revision)
{
    /// <summary>For a command that only reads the store.</summary>
    public static EngineStatus Unknown { get; } = new(null, null, false, null, null, 0);

    /// <summary>Keeps all but calibrations and checks waiting. Unlike a <see cref="Hold"/>, it lets the operator move the rig.</summary>
    public Hold? FailedCheck { get; init; }

    public RigState State => this switch
    {
        { Hold: not null } => RigState.Stopped,
        { Run.Suspension: not null } => RigState.Suspended,
        { Run.Job.Order.Kind: JobKind.Monitor } => RigState.Monitoring,
        { Run: not null } => RigState.Scanning,
        { IsAligning: true } => RigState.Aligning,
        { PausedOnRig: not null } => RigState.Paused,
        { FailedCheck: not null } => RigState.Stopped,
        _ => RigState.Idle,
    };

    /// <summary>What keeps every job from beginning, and how to clear it.</summary>
    public string? Obstacle => this switch
    {
        { Hold: { } hold } => hold.Explain(JobOrigin.Queue),
        { IsAligning: true } => "The rig is being aligned; jobs continue when the laser is off.",
        { PausedOnRig: { } id } => $"Job {id} is paused and still has the rig; resume or cancel it.",
        _ => FailedCheck?.Explain(JobOrigin.Queue),
    };

    public JobRun? RunOf(string id) => Run?.Job.Id == id ? Run : null;

    /// <summary>A stored job as it truly is. A full disk may have kept the store from being told that it has left the rig.</summary>
    public Job Present(Job job) => job.State == RunState.Running && RunOf(job.Id) is null && Hold?.JobId == job.Id
        ? job with { State = RunState.Paused, Reason = Hold.Reason }
        : job;
}
