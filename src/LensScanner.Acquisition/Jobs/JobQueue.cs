using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Jobs;

/// <summary>The stored queue and every change to it. It may be used from any thread; <see cref="JobWorker"/> runs what it gives out.</summary>
internal sealed class JobQueue
{
    public const int MaxJobs = 1000;

    private readonly RigContext _context;
    private readonly JobStore _jobs;
    private readonly Lock _lock = new();
    private int _revision;

    public JobQueue(RigContext context, JobStore jobs)
    {
        (_context, _jobs) = (context, jobs);
        Gate = new RigGate(_jobs.Hold);
        Gate.Freed += Announce;

        // What was queued to try the simulator must not set a real machine moving the moment that it is connected.
        var meantFor = _jobs.Open().Where(job => !job.State.HasEnded()).Select(_jobs.RigOf).Distinct();
        if (meantFor.Any(rig => Kind(RigFile.FromJson(rig)) != Kind(context.Rig.Settings)))
        {
            Gate.Close(Hold.OtherRigReason, Now);
        }

        static string Kind(RigSettings rig) => BenchOf.Fingerprint(rig, rig.Devices.Any(device => device.Settings.IsSimulated));
    }

    /// <summary>Raised when a job may have become able to run. A handler must return at once.</summary>
    public event Action? Changed;

    public RigGate Gate { get; }

    /// <summary>Goes up with every change of a job's state.</summary>
    public int Revision => Volatile.Read(ref _revision);

    /// <summary>The job that was paused half way, and that the others wait for.</summary>
    public string? PausedOnRig { get; private set; }

    /// <summary>Says why ordinary jobs cannot be taken just now, or gives null.</summary>
    public Func<string?> Reservation { get; set; } = () => null;

    private DateTimeOffset Now => _context.Clock.GetUtcNow();

    /// <param name="alsoStore">Runs in the same transaction, and may refuse the job by throwing.</param>
    public Job Submit(JobOrder order, Action<Job>? alsoStore = null)
    {
        order.Check(_context.Rig.Settings);
        Job? job = null;
        lock (_lock)
        {
            RequireNoReservation(order);
            if (_jobs.CountOpen() >= MaxJobs)
            {
                throw new ConflictException(Invariant($"The queue is full, with {MaxJobs} jobs; wait for some to end, or cancel some."));
            }

            _jobs.InTransaction(() =>
            {
                job = Add(order, series: null, repeat: 1, Now);
                alsoStore?.Invoke(job);
            });
        }

        _context.Log.Information("Queued job {Job} for {Lens}", job!.Id, order.Lens ?? "a lens");
        Announce();
        return job;
    }

    /// <summary>A stored job as it is now. The store lags while a job begins and ends, and on a full disk it cannot be told at all.</summary>
    public Job Present(Job job) => Gate.Active?.Job!.Id == job.Id ? job with { State = RunState.Running, Reason = null }
        : Gate.Hold is { } hold && (job.State == RunState.Running || (hold.JobId == job.Id && job.State == RunState.Queued))
            ? job with { State = RunState.Paused, Reason = hold.Reason }
        : job;

    /// <returns>A task that ends when the change has been made, which for a running job is when the rig is safe.</returns>
    public Task Apply(string id, JobCommand command)
    {
        var closings = Gate.Closings;
        lock (_lock)
        {
            var job = Present(_jobs.Find(id) ?? throw (_jobs.Runs.Find(id) is null && _jobs.Recordings.Find(id) is null
                ? new NotFoundException($"There is no job '{id}'.")
                : new ConflictException($"{id} was begun from the terminal and is no job of the queue, so only the terminal can go on with it.")));
            var state = job.After(command);
            var reason = command == JobCommand.Resume ? null : $"It was {state.Name()} by the operator.";
            _context.Log.Information("Job {Job}: asked to {Command}", id, command.Name());
            if (Gate.Active is { } use && use.Job!.Id == id)
            {
                use.Interrupt(state, reason!);
                return use.Ended;
            }

            if (command == JobCommand.Resume)
            {
                RequireNoReservation(job.Order);
            }

            // Being cancelled is the only way for a recording with no set length to end, so it is then complete.
            var isWhole = state == RunState.Cancelled && _jobs.Recordings.Find(id) is { Plan.Seconds: null, Started: not null };
            _jobs.SetState(id, isWhole ? RunState.Completed : state, isWhole ? null : reason, Now);
            if (command == JobCommand.Resume && Gate.Hold?.JobId == id)
            {
                Release(closings);
            }
        }

        Announce();
        return Task.CompletedTask;
    }

    /// <summary>Interrupts whatever uses the rig before it returns, and holds the queue, through restarts too.</summary>
    /// <returns>A task that ends when the devices have confirmed and the hold is stored.</returns>
    public Task Stop()
    {
        Gate.Close(Hold.StopReason, Now);
        var makingSafe = Task.Run(async () =>
        {
            await _context.Rig.MakeSafeAsync();
            Announce();
        });
        _context.Log.Warning("Stop: motion is halted, the laser switched off and the queue held");
        return Task.WhenAll(makingSafe, Task.Run(StoreHold));
    }

    /// <summary>Lifts the hold once the rig is at rest, and lets the job that it interrupted go on. A stop that comes meanwhile outweighs it.</summary>
    public async Task ReleaseAsync()
    {
        var closings = Gate.Closings;
        await (Gate is { Hold: not null, Active: { } stopping } ? stopping.Ended : Task.CompletedTask);
        Release(closings);
    }

    /// <summary>Holds the queue, since every later job would meet the same full disk.</summary>
    public void HoldFor(StorageException error)
    {
        if (Gate.Hold is null)
        {
            _context.Log.Error("The queue is held: {Problem}", error.Message);
            Gate.Close(error.Message, Now);
            StoreHold();
        }
    }

    /// <summary>Gives the rig to the job whose turn it is, if there is one and the rig is free.</summary>
    /// <param name="nextDue">When to ask again, if nothing changes before.</param>
    public RigUse? Take(out DateTimeOffset? nextDue)
    {
        lock (_lock)
        {
            if (_jobs.Open() is var open && open.FindAll(job => job.State.HasEnded()) is [_, ..] ended)
            {
                _jobs.InTransaction(() => ended.ForEach(CloseAndRepeat));
                Interlocked.Increment(ref _revision);
                open = _jobs.Open();
            }

            var now = Now;
            var ready = open.FindAll(job => job.State is RunState.Queued or RunState.Running);
            nextDue = ready.Where(job => job.Due > now).Min(job => (DateTimeOffset?)job.Due);
            var next = open.Find(job => job.KeepsTheRig) ?? ready.Find(job => job.Due <= now);
            PausedOnRig = next?.State == RunState.Paused ? next.Id : null;
            if (next is null or { State: RunState.Paused } || Gate.TryBegin(next) is not { } use)
            {
                return null;
            }

            Interlocked.Increment(ref _revision);
            return use;
        }
    }

    /// <summary>Ends a job's use of the rig, and gives one that has not come to its own end the state that was wished for it.</summary>
    public void Finish(RigUse use)
    {
        lock (_lock)
        {
            try
            {
                if (use.Wish is { } wish && _jobs.Find(use.Job!.Id)!.State is var state && (!state.HasEnded() || state == wish.State))
                {
                    _jobs.SetState(use.Job.Id, wish.State, wish.Reason, Now);
                }
            }
            catch (StorageException error)
            {
                HoldFor(error);
            }
            finally
            {
                use.Dispose();
            }
        }
    }

    private void Release(int closings)
    {
        lock (_lock)
        {
            if (Gate.Hold is not { } hold)
            {
                return;
            }

            if (Gate.Active is not null)
            {
                throw new ConflictException("The rig is still coming to rest; try again in a moment.");
            }

            if (hold.JobId is { } id && _jobs.Find(id) is { State: RunState.Paused })
            {
                _jobs.SetState(id, RunState.Queued, null, Now);
            }

            _jobs.Hold = null;
            if (!Gate.TryOpen(closings))
            {
                StoreHold();
                throw new ConflictException("The rig was stopped again before it could be resumed.");
            }

            _context.Log.Information("The rig is resumed");
        }
    }

    private Job Add(JobOrder order, string? series, int repeat, DateTimeOffset due)
    {
        // A repeat is not checked again here: if the rig has changed meanwhile, it fails in its turn, with the reason.
        var (rig, isSimulated) = (_context.Rig.Settings, _context.Rig.IsSimulated);
        var id = order.Scan is { } plan ? _jobs.Runs.Create(plan, rig, isSimulated, Now).Id
            : series is null ? new MonitorRunner(_context, _jobs.Recordings, _jobs.Runs).Create(order.Monitor!).Id
            : _jobs.Recordings.Create(order.Monitor!, rig, isSimulated, Now).Id;
        var job = new Job(id, order, series ?? id, repeat, due, RunState.Queued);
        _jobs.Add(job);
        return job;
    }

    private void CloseAndRepeat(Job job)
    {
        _jobs.Close(job.Id);
        if (job.IsToBeRepeated)
        {
            Add(job.Order, job.Series, job.Repeat + 1, (job.Started ?? Now).AddSeconds(job.Order.Interval));
        }
    }

    private void RequireNoReservation(JobOrder order)
    {
        if (order.Side is null && Reservation() is { } reason)
        {
            throw new ConflictException(reason);
        }
    }

    private void StoreHold()
    {
        lock (_lock)
        {
            try
            {
                _jobs.Hold = Gate.Hold;
            }
            catch (StorageException error)
            {
                _context.Log.Warning("The hold will not outlast a restart: {Problem}", error.Message);
            }
        }

        Announce();
    }

    private void Announce()
    {
        Interlocked.Increment(ref _revision);
        Changed?.Invoke();
    }
}
