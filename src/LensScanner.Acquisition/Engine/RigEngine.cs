using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;

namespace LensScanner.Acquisition.Engine;

/// <param name="Origin">Whether it works through the stored queue, or runs the one job of a command.</param>
internal sealed record EngineOptions(JobOrigin Origin)
{
    /// <summary>Takes the first readings of the room. No job begins before it has.</summary>
    public Func<CancellationToken, Task>? StartSensors { get; init; }

    /// <summary>For a simulated bench: does what an operator would have done before a job.</summary>
    public Action<LensSide?>? MountLens { get; init; }

    /// <summary>In place of <see cref="Procedures"/>.</summary>
    public Func<JobOrder, IProcedure>? ProcedureFor { get; init; }
}

/// <summary>
/// Owns a rig: nothing moves it or switches its laser except through these commands. They may come from any thread, and are carried out
/// in order by <see cref="RunAsync"/>. A command that returns has taken effect. A stop goes ahead of them all.
/// </summary>
internal sealed class RigEngine : IDisposable
{
    private readonly RigContext _context;
    private readonly CommandChannel _commands = new();
    private readonly HoldKeeper _holds;
    private readonly ManualControl _manual;
    private readonly JobRunner _jobs;
    private readonly DeviceWatch _devices;
    private readonly EngineLock _lock;
    private RigClaim? _queueClaim;
    private ITimer? _alarm;
    private volatile int _revision;

    /// <param name="context">Its rig stays the caller's to close, as does the store.</param>
    /// <exception cref="RigFaultException">Another process is working through this store's queue.</exception>
    public RigEngine(RigContext context, JobStore store, EngineOptions options)
    {
        Store = store;
        Origin = options.Origin;
        Rig = new WatchedRig(context.Rig);
        _context = context with { Rig = Rig, Listener = context.Listener + (news => Progressed?.Invoke(news)) };
        _queueClaim = Origin == JobOrigin.Queue ? RigClaim.TakeQueue(store.Folder, context.Clock) : null;
        _lock = new EngineLock(store.Folder);
        _holds = new HoldKeeper(_context, store);
        _devices = new DeviceWatch(_context, Rig, _commands, options);
        _manual = new ManualControl(_context, Rig, _holds.Latch, _commands, _holds.HoldIfFault);
        _jobs = new JobRunner(_context, Rig, store, _holds, _commands, options, _lock.Name);
        _jobs.Finished += job => Finished?.Invoke(job);
    }

    /// <summary>Raised on the job's own path, so a handler must return at once.</summary>
    public event Action<ScanEvent>? Progressed;

    /// <summary>Raised for each job that leaves the rig, whatever its state.</summary>
    public event Action<FinishedJob>? Finished;

    public JobOrigin Origin { get; }

    public WatchedRig Rig { get; }

    public JobStore Store { get; }

    public TimeProvider Clock => _context.Clock;

    public EngineStatus Status =>
        new(_holds.Latch.Hold, _jobs.Run, _manual.IsActive, _manual.LaserOffAt, _jobs.PausedOnRig, _revision + _holds.Latch.Trips) { FailedCheck = _jobs.FailedCheck };

    /// <summary>Whether a command's engine has jobs that have not begun.</summary>
    public bool HasJobsWaiting => _jobs.Queue.Waiting().Count > 0;

    /// <summary>Carries out commands and runs jobs until it is told to end, and leaves the rig safe. It may then be run again.</summary>
    public async Task RunAsync(CancellationToken ending)
    {
        _commands.Open();
        await using var waking = ending.Register(_commands.Wake);
        try
        {
            _devices.Start(ending);
            while (!ending.IsCancellationRequested)
            {
                // Whatever has been asked is done before a job begins, so that a pause cannot come too late for it.
                if (_commands.IsEmpty)
                {
                    UseFreeRig(ending);
                    _revision++;
                }

                await _commands.CarryOutNextAsync();
                _revision++;
            }
        }
        finally
        {
            _commands.Close();
            _alarm?.Dispose();
            await Task.WhenAll(_jobs.LeaveAsync(), _manual.EndAsync());
            await Task.WhenAll(_devices.Busy, _holds.Halting);
        }
    }

    /// <inheritdoc cref="JobQueue.Check"/>
    public void Check(JobOrder order) => _jobs.Queue.Check(order);

    /// <param name="alsoStore">Runs in the same transaction, and may refuse the job by throwing.</param>
    public async Task<Job> SubmitAsync(JobOrder order, Action<Job>? alsoStore = null) => (await SubmitAllAsync([order], jobs => alsoStore?.Invoke(jobs[0])))[0];

    /// <inheritdoc cref="JobQueue.Submit"/>
    public Task<List<Job>> SubmitAllAsync(IReadOnlyList<JobOrder> orders, Action<List<Job>>? alsoStore) =>
        _commands.SendAsync(() => Task.FromResult(_jobs.Queue.Submit(orders, alsoStore)));

    /// <summary>Has this engine take the points that a run still lacks.</summary>
    public Task<Job> ReopenAsync(string id) => _commands.SendAsync(() =>
    {
        var job = Store.Find(id) ?? throw new NotFoundException($"There is no job '{id}'.");
        if (job.Origin == JobOrigin.Queue)
        {
            _queueClaim ??= RigClaim.TakeQueue(Store.Folder, Clock);
        }

        return Task.FromResult(_jobs.Queue.Reopen(job));
    });

    /// <summary>Pauses, resumes or cancels a job. For one that is running, it returns when the rig is safe.</summary>
    public Task ApplyAsync(string id, JobCommand command)
    {
        var trips = _holds.Latch.Trips;
        return _commands.SendAsync(async () =>
        {
            _context.Log.Information("Job {Job}: asked to {Command}", id, command.Word());
            if (command == JobCommand.Resume && trips != _holds.Latch.Trips)
            {
                throw new ConflictException("The rig was stopped before the job could be resumed.");
            }

            await _jobs.ApplyAsync(id, command);
            if (command == JobCommand.Resume && _holds.Latch.Hold is { Kind: not HoldKind.Mechanical } hold && hold.JobId == id)
            {
                await LiftNowAsync(trips);
            }
        });
    }

    /// <summary>Interrupts whatever uses the rig before it returns, and holds the rig, through restarts too.</summary>
    /// <returns>A task that ends when the devices have answered and the hold is stored.</returns>
    public Task StopAsync() => Task.WhenAll(_holds.Stop(), _commands.SendAsync(ComeToRestAsync));

    /// <summary>
    /// Lifts the hold once the rig is at rest, and lets the job that it interrupted go on. A stop that comes meanwhile outweighs it.
    /// A failed check is cleared only by a resume of its own, so that nobody clears one unseen.
    /// </summary>
    public Task LiftHoldAsync()
    {
        var trips = _holds.Latch.Trips;
        return _commands.SendAsync(() => _holds.Latch.Hold is null ? Task.FromResult(_jobs.ClearFailedCheck()) : LiftNowAsync(trips));
    }

    /// <returns>Where the axis came to rest.</returns>
    public Task<double> JogAsync(JogRequest jog) => _commands.SendAsync(() =>
    {
        RequireRigForOperator();
        return Task.FromResult(_manual.BeginJog(jog, _devices.Busy));
    }).Unwrap();

    /// <summary>Switches the laser on for alignment. It goes off by itself.</summary>
    public Task LaserOnAsync(double seconds) => _commands.SendAsync(() =>
    {
        RequireRigForOperator();
        return _manual.BeginLaserOnAsync(seconds, _devices.Busy);
    }).Unwrap();

    /// <summary>Refused while any job is unfinished, since each was queued for the rig with its present calibration.</summary>
    public Task<CameraChangeAnswer> CalibrateCameraAsync(CameraCalibrationRequest request) => _commands.SendAsync(() =>
    {
        RequireRigForOperator();
        return Store.Queue().Find(job => !job.State.HasEnded()) is { } waiting
            ? throw new ConflictException($"Job {waiting.Id} was queued for the camera as it is now; let it finish, or cancel it.")
            : _manual.BeginCameraCalibrationAsync(request, _devices.Busy);
    }).Unwrap();

    /// <exception cref="RigFaultException">The laser could not be confirmed off.</exception>
    public Task LaserOffAsync() => _commands.SendAsync(() => _jobs.Run is { } run
        ? throw new ConflictException($"Job {run.Job.Id} is using the laser; pause the job, or stop the rig.")
        : _manual.LaserOffAsync());

    public void Dispose()
    {
        _commands.Close();
        _manual.Dispose();
        _holds.Dispose();
        _lock.Dispose();
        _queueClaim?.Dispose();
    }

    /// <summary>Begins the next job, or else tries again to make the rig safe, and sets an alarm for whatever is due later.</summary>
    private void UseFreeRig(CancellationToken ending)
    {
        _alarm?.Dispose();
        if (_jobs.Run is not null)
        {
            return;
        }

        var isFree = !_manual.IsActive && _devices.Busy.IsCompleted;
        var wait = _jobs.StartNext(mayStart: isFree, ending);
        if (_jobs.Run is null && isFree && _devices.RetryMakingSafe() is { } retry && !(wait < retry))
        {
            wait = retry;
        }

        _alarm = wait is { } time ? Clock.CreateTimer(_ => _commands.Wake(), null, time, Timeout.InfiniteTimeSpan) : null;
    }

    /// <summary>Waits for what a hold has interrupted.</summary>
    private async Task ComeToRestAsync()
    {
        await Task.WhenAll(_jobs.SettleAsync(), _manual.SettleAsync());
        await _holds.Halting;
    }

    private async Task LiftNowAsync(int trips)
    {
        if (_holds.Latch.Hold is not null)
        {
            await ComeToRestAsync();
            _holds.Lift(trips);
        }
    }

    private void RequireRigForOperator()
    {
        if (_holds.Latch.Hold is { } hold)
        {
            throw new ConflictException(hold.Explain(Origin));
        }

        if (_jobs.Run is { } run)
        {
            throw new ConflictException($"Job {run.Job.Id} is running; pause or cancel it first.");
        }
    }
}
