using LensScanner.Acquisition.Storage;

namespace LensScanner.Acquisition.Jobs;

internal enum JobCommand
{
    Pause,
    Resume,
    Cancel,
}

/// <summary>The legal changes that a person can make. The worker alone makes a job running, completed or failed.</summary>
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

    public static string Name(this JobCommand command) => command.ToString().ToLowerInvariant();

    public static IEnumerable<JobCommand> Commands(this RunState state) => Changes.Keys.Where(key => key.From == state).Select(key => key.By);

    /// <exception cref="ConflictException">The change is not a legal one.</exception>
    public static RunState After(this Job job, JobCommand command) => Changes.TryGetValue((job.State, command), out var state)
        ? state
        : throw new ConflictException($"Job {job.Id} is {job.State.Name()}, and '{command.Name()}' is only for one that is "
            + $"{string.Join(" or ", Changes.Keys.Where(key => key.By == command).Select(key => key.From.Name()))}.");
}
