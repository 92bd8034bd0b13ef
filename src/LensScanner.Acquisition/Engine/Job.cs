namespace LensScanner.Acquisition.Engine;

/// <summary>Who gave a job to an engine. The store holds these names.</summary>
internal enum JobOrigin
{
    /// <summary>The service. Its jobs outlast it, and go on at its next start.</summary>
    Queue,

    /// <summary>A command, which runs its own job and no other.</summary>
    Terminal,
}

/// <summary>One turn on the rig. It has the id of the run or the recording that it makes.</summary>
/// <param name="Series">The id of the first of its repeats.</param>
/// <param name="Repeat">Which of them it is, from 1.</param>
/// <param name="Due">It does not begin before this.</param>
internal sealed record Job(string Id, JobOrder Order, JobOrigin Origin, string Series, int Repeat, DateTimeOffset Due, RunState State)
{
    /// <summary>When it first had the rig.</summary>
    public DateTimeOffset? Started { get; init; }

    /// <summary>Why it stopped short.</summary>
    public string? Reason { get; init; }

    /// <summary>Whether it was paused in place of the repeat before it, which ended just as the pause came.</summary>
    public bool InheritsRig { get; init; }

    /// <summary>Whoever pauses a running job may have their hands in the rig, so no other job begins meanwhile.</summary>
    public bool KeepsTheRig => !State.HasEnded() && (Started is not null || InheritsRig);

    /// <summary>A repeat that fails does not end its series, but one that is cancelled does.</summary>
    public bool IsToBeRepeated => State is RunState.Completed or RunState.Failed && Repeat < Order.Repeats;
}

/// <summary>What was asked cannot be done in the present state. The message says what to do first.</summary>
internal sealed class ConflictException(string message) : Exception(message);

internal sealed class NotFoundException(string message) : Exception(message);
