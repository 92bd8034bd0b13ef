using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Acquisition.Engine;

/// <summary>Gives the rig to one job after another, and decides what each becomes when it leaves. Only the engine's loop calls it.</summary>
internal sealed class JobRunner
{
    /// <summary>A wait is never longer, so that a wall clock that is set meanwhile delays a repeat by no more.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    private readonly RigContext _context;
    private readonly WatchedRig _rig;
    private readonly RunStore _runs;
    private readonly HoldKeeper _holds;
    private readonly CommandChannel _commands;
    private readonly EngineOptions _options;
    private readonly Func<JobOrder, IProcedure> _procedureFor;
    private readonly HashSet<string> _inheritedSeries = [];
    private volatile JobRun? _run;

    /// <param name="owner">The name by which the store knows this engine.</param>
    public JobRunner(RigContext context, WatchedRig rig, JobStore store, HoldKeeper holds, CommandChannel commands, EngineOptions options, string owner)
    {
        _context = context;
        _rig = rig;
        _runs = store.Runs;
        _holds = holds;
        _commands = commands;
        _options = options;
        _procedureFor = options.ProcedureFor ?? new Procedures(context, store).For;
        Queue = new JobQueue(context, store, _procedureFor, options.Origin, owner);
        FailedCheck = new CheckStore(store.Runs).Hold;
        if (options.Origin == JobOrigin.Queue)
        {
            _inheritedSeries.UnionWith(store.Queue().Select(job => job.Series));
            if (Queue.HasJobsForAnotherRig())
            {
                holds.HoldForOtherRig();
            }
        }
    }

    public event Action<FinishedJob>? Finished;

    /// <summary>The job that has the rig.</summary>
    public JobRun? Run => _run;

    public string? PausedOnRig { get; private set; }

    public Hold? FailedCheck { get; private set; }

    public JobQueue Queue { get; }

    /// <returns>The hold that there was.</returns>
    public Hold? ClearFailedCheck()
    {
        var cleared = new CheckStore(_runs).Clear();
        FailedCheck = null;
        return cleared;
    }

    /// <summary>Begins the job whose turn it is, unless the rig is held.</summary>
    /// <returns>How long until a job that is not yet due should be looked at.</returns>
    public TimeSpan? StartNext(bool mayStart, CancellationToken ending)
    {
        Job? next = null;
        try
        {
            var turn = Queue.Next();
            FailedCheck = turn.FailedCheck;
            PausedOnRig = turn.PausedOnRig;
            next = mayStart && _holds.Latch.Hold is null ? turn.Job : null;
            if (next is not null)
            {
                Start(Queue.Start(next), ending);
                return null;
            }

            // Timers count whole milliseconds, and one that rang early would be set again and again.
            var wait = turn.NextDue - _context.Clock.GetUtcNow();
            return wait is { } time ? TimeSpan.FromTicks(Math.Clamp(time.Ticks, TimeSpan.TicksPerMillisecond, LongestWait.Ticks)) : null;
        }
        catch (StorageException error)
        {
            _holds.HoldIfFault(error);
            if (next is not null)
            {
                Finished?.Invoke(NotStored(next, new(RunState.Paused), error));
            }

            return null;
        }
    }

    public async Task ApplyAsync(string id, JobCommand command)
    {
        // A job that a hold has interrupted is paused already, though it may still be coming to rest.
        if (_run is { IsInterrupted: true } stopped && stopped.Job.Id == id)
        {
            await SettleAsync();
        }

        if (_run is { } run && run.Job.Id == id)
        {
            var wanted = run.Job.After(command);
            run.Interrupt();
            var outcome = await run.Ended;
            var finished = Finish(run, outcome.State == RunState.Running ? wanted with { Unsafe = outcome.Unsafe } : outcome, command);
            RequireApplied(finished, command);
        }
        else
        {
            var status = EngineStatus.Unknown with { Hold = _holds.Latch.Hold };
            Queue.Apply(status.Present(Queue.Get(id)), command);
            if (command != JobCommand.Resume && status.Hold?.JobId == id)
            {
                _holds.Latch.Attach(null);
            }
        }
    }

    /// <summary>Stores the end of a job that has come to one by itself, or waits for one that a hold or the engine's end has interrupted.</summary>
    public async Task SettleAsync()
    {
        if (_run is { } run && (run.IsInterrupted || run.Ended.IsCompleted))
        {
            var outcome = await run.Ended;
            Finish(run, outcome.State == RunState.Running ? Interrupted(run.Job) with { Unsafe = outcome.Unsafe } : outcome, command: null);
        }
    }

    /// <summary>For the engine's end. A command's jobs that have not begun are not left waiting.</summary>
    public async Task LeaveAsync()
    {
        _run?.Interrupt();
        await SettleAsync();
        foreach (var waiting in Queue.Waiting().Where(job => job.Origin == JobOrigin.Terminal))
        {
            Finished?.Invoke(End(waiting, Interrupted(waiting), command: null));
        }
    }

    private static FinishedJob NotStored(Job job, Outcome outcome, StorageException error) => new(
        job with { State = RunState.Paused, Reason = error.Message },
        new Conclusion(outcome with { State = RunState.Paused, Reason = error.Message, Error = error }));

    /// <summary>A job may come to its own end just as a command arrives. The command is answered with success only if it still took effect.</summary>
    private static void RequireApplied(FinishedJob finished, JobCommand command)
    {
        if (finished.Outcome.Error is StorageException error)
        {
            throw new StorageException(error.Message, error);
        }

        if (command == JobCommand.Pause && finished.Job is { IsToBeRepeated: false } job && job.State.HasEnded())
        {
            throw new ConflictException($"Job {job.Id} was {job.State.Word()} before it could be paused, and the queue continues.");
        }
    }

    private void Start(Job job, CancellationToken ending)
    {
        // A port that never worked is more likely wrong than loose, and whoever gave the job is told at once. But a job from before this
        // start has nobody by it, and after a power cut the devices may be slower to wake than the computer.
        var waitsForDevices = _rig.HasAnswered || _inheritedSeries.Contains(job.Series);
        var run = new JobRun(job, _context, _rig, _holds.HoldIfFault, _holds.Latch.Token, ending);
        _run = run;
        run.Start(_procedureFor(job.Order), waitsForDevices, _options.MountLens);
        _commands.PostAfter(run.Ended, SettleAsync);
    }

    /// <summary>What a job becomes that nobody paused or cancelled. If the rig is not held, the engine is ending, as at Ctrl-C.</summary>
    private Outcome Interrupted(Job job) => (_holds.Latch.Hold, job.Origin) switch
    {
        ({ } hold, _) => new(RunState.Paused, hold.Reason),
        (_, JobOrigin.Queue) => new(RunState.Queued, "It was interrupted, and continues when the service is next started."),
        _ => new(RunState.Cancelled, "It was stopped from the terminal."),
    };

    private FinishedJob Finish(JobRun run, Outcome outcome, JobCommand? command)
    {
        var finished = End(run.Job, outcome, command);

        // A job that a person paused stays paused when the hold is lifted.
        if (finished.Job.State == RunState.Paused && (command is null || finished.Outcome.Error is StorageException))
        {
            _holds.Latch.Attach(run.Job.Id);
        }

        _run = null;
        run.Dispose();
        _context.Log.ForContext("RunId", run.Job.Id).Information("Job {Job} is {State}. {Reason:l}", run.Job.Id, finished.Job.State.Word(), finished.Job.Reason ?? "");
        Finished?.Invoke(finished);
        return finished;
    }

    private FinishedJob End(Job job, Outcome outcome, JobCommand? command)
    {
        try
        {
            return Queue.End(job, outcome, command);
        }
        catch (StorageException error)
        {
            _holds.HoldIfFault(error);
            return NotStored(job, outcome, error);
        }
    }
}
