using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;

namespace LensScanner.Acquisition.Engine;

/// <summary>What holds the rig, and what lifting a hold does.</summary>
internal sealed class HoldKeeper(RigContext context, JobStore store) : IDisposable
{
    private readonly Lock _lock = new();
    private volatile Task _halting = Task.CompletedTask;

    public HoldLatch Latch { get; } = new(store, context.Log);

    /// <summary>Ends when every stop so far has been answered by the devices, and stored.</summary>
    public Task Halting => _halting;

    private DateTimeOffset Now => context.Clock.GetUtcNow();

    /// <summary>Lifts the hold of a data folder that no engine is working on.</summary>
    /// <returns>The hold that there was.</returns>
    /// <exception cref="RigFaultException">The service is running, and must be asked itself.</exception>
    public static Hold? LiftStored(JobStore store, TimeProvider clock)
    {
        using var claim = RigClaim.TakeQueue(store.Folder, clock, ", or resume the rig in its dashboard");
        return store.InTransaction(() =>
        {
            if (store.Hold is not { } hold)
            {
                return new CheckStore(store.Runs).Clear();
            }

            Requeue(store, hold, clock.GetUtcNow());
            store.Hold = null;
            return hold;
        });
    }

    /// <summary>May be called from any thread.</summary>
    public Task Stop()
    {
        lock (_lock)
        {
            // Whatever moves the rig is told first, so that it sends nothing after the stop.
            Latch.Trip(new(HoldKind.Stop, Now, "The rig was stopped by the operator."));
            _halting = Task.WhenAll(_halting, Task.Run(context.Rig.MakeSafeAsync), Task.Run(Latch.Save));
        }

        context.Log.Warning("Stop: motion is halted, the laser switched off and the queue held");
        return _halting;
    }

    /// <summary>What was queued to try the simulator must not set a real machine moving the moment that it is connected.</summary>
    public void HoldForOtherRig() =>
        Latch.Trip(new(HoldKind.OtherRig, Now, "The queue holds jobs that were meant for another rig, or for this one before its file was changed."));

    /// <summary>Holds the rig if every later job would meet the same error: a full disk, or something in a stage's way.</summary>
    public void HoldIfFault(Exception error)
    {
        Hold? hold = error switch
        {
            StorageException => new(HoldKind.Storage, Now, error.Message),
            RigFaultException { IsMechanical: true } => new(HoldKind.Mechanical, Now, $"{error.Message} Check that the axes can move freely."),
            _ => null,
        };
        if (hold is not null)
        {
            context.Log.Error("The rig is held: {Problem}", error.Message);
            Latch.Trip(hold);
            Latch.Save();
        }
    }

    /// <param name="trips">The latch's count when the person asked.</param>
    public void Lift(int trips)
    {
        var hold = Latch.Hold;
        if (!Latch.TryLift(trips))
        {
            throw new ConflictException("The rig was stopped again before it could be resumed.");
        }

        Requeue(store, hold, Now);
        context.Log.Information("The rig is resumed");
    }

    public void Dispose() => Latch.Dispose();

    /// <summary>A command's own job waits for <c>scan --resume</c>.</summary>
    private static void Requeue(JobStore store, Hold? hold, DateTimeOffset now)
    {
        if (hold?.JobId is { } id && store.Find(id) is { State: RunState.Paused, Origin: JobOrigin.Queue })
        {
            store.SetState(id, RunState.Queued, null, now);
        }
    }
}
