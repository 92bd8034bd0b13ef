namespace LensScanner.Acquisition.Engine;

/// <summary>The changes that a person can make to a job. Only the engine makes one running, completed or failed.</summary>
internal static class JobStates
{
    private static readonly Dictionary<(RunState From, JobCommand By), RunState> Changes = new()
    {
        [(RunState.Queued, JobCommand.Pause)] = RunState.Paused,
        [(RunState.Queued, JobCommand.Cancel)] = RunState.Cancelled,
        [(RunState.Running, JobCommand.Pause)] = RunState.Paused,
        [(RunState.Running, JobCommand.Cancel)] = RunState.Cancelled,
        [(RunState.Paused, JobCommand.Resume)] = RunState.Queued,
        [(RunState.Paused, JobCommand.Cancel)] = RunState.Cancelled,
    };

    public static IEnumerable<JobCommand> Commands(this RunState state) => Changes.Keys.Where(key => key.From == state).Select(key => key.By);

    /// <exception cref="ConflictException">The change is not a legal one.</exception>
    public static Outcome After(this Job job, JobCommand command)
    {
        if (Changes.TryGetValue((job.State, command), out var state))
        {
            return new(state, command == JobCommand.Resume ? null : $"It was {state.Word()} by the operator.");
        }

        var allowed = string.Join(" or ", Changes.Keys.Where(key => key.By == command).Select(key => key.From.Word()));
        var series = job.IsToBeRepeated ? " Its next repeat is a separate job." : "";
        throw new ConflictException($"Job {job.Id} is {job.State.Word()}, and '{command.Word()}' is only for one that is {allowed}.{series}");
    }

    /// <summary>
    /// Why <c>scan --resume</c> may not take a job up again, or null if it may. It is the one way out of an end, for a job that failed or
    /// that Ctrl-C ended: nobody decided against those.
    /// </summary>
    public static string? ObjectionToReopening(this Job job) => job switch
    {
        { State: RunState.Completed } => $"Run {job.Id} is already complete.",
        { State: RunState.Running } => $"Run {job.Id} is being scanned by another process.",
        { State: RunState.Cancelled, Origin: JobOrigin.Queue } => $"Run {job.Id} was cancelled and cannot be resumed; scan the lens again.",
        _ => null,
    };
}
