using LensScanner.Acquisition.Storage;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Acquisition.Jobs;

/// <summary>One turn on the rig.</summary>
/// <param name="Series">The id of the first of its repeats.</param>
/// <param name="Repeat">Which of them it is, from 1.</param>
/// <param name="Due">It does not begin before this.</param>
internal sealed record Job(string Id, JobOrder Order, string Series, int Repeat, DateTimeOffset Due, RunState State)
{
    /// <summary>When it first had the rig.</summary>
    public DateTimeOffset? Started { get; init; }

    public string? Reason { get; init; }

    /// <summary>As it was when its scan ended, for lists.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Whoever pauses a job half way may have their hands in the rig, so no other job begins meanwhile.</summary>
    public bool KeepsTheRig => Started is not null && !State.HasEnded();

    /// <summary>A repeat that fails does not end its series, but one that is cancelled does.</summary>
    public bool IsToBeRepeated => State is RunState.Completed or RunState.Failed && Repeat < Order.Repeats;
}

/// <summary>Why nothing may move until a person says so.</summary>
/// <param name="JobId">The job that it interrupted.</param>
internal sealed record Hold(DateTimeOffset Since, string Reason, string? JobId)
{
    public const string StopReason = "The rig was stopped by the operator.";

    public const string OtherRigReason = "The queue holds jobs that were meant for another rig, or for this one before its file was changed.";

    public bool IsForStorage => Reason is not (StopReason or OtherRigReason);
}

/// <summary>What was asked cannot be done in the present state. The message says what to do first.</summary>
internal sealed class ConflictException(string message) : Exception(message);

internal sealed class NotFoundException(string message) : Exception(message);
