using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Acquisition.Jobs;

/// <summary>Who may use the rig now: one job, or the operator, or after a stop nobody. It never waits on a device or the disk.</summary>
internal sealed class RigGate(Hold? hold)
{
    private readonly Lock _lock = new();
    private readonly List<RigUse> _uses = [];

    /// <summary>Raised when a use ends or the hold is lifted.</summary>
    public event Action? Freed;

    public Hold? Hold { get; private set; } = hold;

    /// <summary>The use of the job that has the rig.</summary>
    public RigUse? Active { get; private set; }

    /// <summary>How often it has been closed, even when it was so already.</summary>
    public int Closings { get; private set; }

    public bool IsInHand => Locked(() => _uses.Count > 0 && Active is null);

    public RigUse? TryBegin(Job job) => Locked(() => Hold is null && _uses.Count == 0 ? Active = Add(job) : null);

    /// <exception cref="ConflictException">A job has the rig, or it is stopped.</exception>
    public RigUse BeginByHand() => Locked(() =>
        Hold is not null ? throw new ConflictException($"{Hold.Reason} Nothing moves until the rig is resumed (POST /api/rig/resume).")
        : Active is not null ? throw new ConflictException($"Job {Active.Job!.Id} is running; pause or cancel it first.")
        : Add(null));

    /// <summary>Interrupts every use, and lets none begin. A hold that is already there stays as it is.</summary>
    public Hold Close(string reason, DateTimeOffset now) => Locked(() =>
    {
        Closings++;
        _uses.ForEach(use => use.Interrupt(RunState.Paused, reason));
        return Hold ??= new Hold(now, reason, Active?.Job!.Id);
    });

    /// <summary>Lifts the hold, unless it has been closed again since <see cref="Closings"/> was as given.</summary>
    public bool TryOpen(int closings)
    {
        var isOpen = Locked(() => (Hold = closings == Closings ? null : Hold) is null);
        Freed?.Invoke();
        return isOpen;
    }

    private RigUse Add(Job? job)
    {
        _uses.Add(new RigUse(job, End));
        return _uses[^1];
    }

    private void End(RigUse use)
    {
        Locked(() => Active = _uses.Remove(use) && Active == use ? null : Active);
        Freed?.Invoke();
    }

    private T Locked<T>(Func<T> work)
    {
        lock (_lock)
        {
            return work();
        }
    }
}

/// <summary>One spell on the rig, which disposing ends.</summary>
/// <param name="job">Null for the operator's.</param>
internal sealed class RigUse(Job? job, Action<RigUse> end) : IDisposable
{
    // It has no timer and no wait handle, and is left undisposed so that a late stop can still cancel it.
    private readonly CancellationTokenSource _interruption = new();
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _lock = new();

    public Job? Job => job;

    public CancellationToken Cancellation => _interruption.Token;

    public Task Ended => _ended.Task;

    /// <summary>What the job is to become, once it has been interrupted.</summary>
    public Outcome? Wish { get; private set; }

    /// <summary>From 0 to 1, once the job has said.</summary>
    public double? Progress { get; set; }

    /// <summary>A scan's running result.</summary>
    public PointStored? LastPoint { get; set; }

    /// <summary>What the job is waiting for, while it is suspended.</summary>
    public string? Suspension { get; set; }

    /// <summary>Returns at once. Of two wishes, cancelling outweighs pausing, and that outweighs going back to the queue.</summary>
    public void Interrupt(RunState state, string reason)
    {
        lock (_lock)
        {
            Wish = Wish?.State >= state ? Wish : new Outcome(state, reason);
        }

        _ = _interruption.CancelAsync();
    }

    public void Dispose()
    {
        end(this);
        _ended.TrySetResult();
    }
}

internal sealed record Outcome(RunState State, string? Reason);
