using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Engine;

/// <summary>The order of the stored jobs, and every change to them. Only the engine's loop calls it, so it needs no lock.</summary>
/// <param name="owner">The name by which the store knows this engine.</param>
internal sealed class JobQueue(RigContext context, JobStore store, Func<JobOrder, IProcedure> procedureFor, JobOrigin origin, string owner)
{
    public const int MaxJobs = 1000;

    private DateTimeOffset Now => context.Clock.GetUtcNow();

    /// <summary>Whether any job was queued for a rig of another kind, such as the simulator.</summary>
    public bool HasJobsForAnotherRig()
    {
        var rigs = store.Queue().Where(job => !job.State.HasEnded()).Select(job => procedureFor(job.Order).RigOf(job)).Distinct();
        return rigs.Any(rig => KindOf(RigFile.FromJson(rig)) != KindOf(context.Rig.Settings));

        static string KindOf(RigSettings rig) => BenchOf.Fingerprint(rig, rig.Devices.Any(device => device.Settings.IsSimulated));
    }

    /// <summary>Refuses now what would otherwise be found wanting in the morning.</summary>
    public void Check(JobOrder order)
    {
        order.Check();
        procedureFor(order).Check(order);
    }

    /// <summary>Stores all of the jobs, or none.</summary>
    /// <param name="alsoStore">Runs in the same transaction, and may refuse the jobs by throwing.</param>
    public List<Job> Submit(IReadOnlyList<JobOrder> orders, Action<List<Job>>? alsoStore)
    {
        foreach (var order in orders)
        {
            Check(order);
            RequireAdmission(order);
        }

        if (origin == JobOrigin.Queue && store.CountQueued() + orders.Count > MaxJobs)
        {
            throw new ConflictException(Invariant($"The queue is full ({MaxJobs} jobs); wait for some to finish, or cancel some."));
        }

        var jobs = store.InTransaction(() =>
        {
            var added = orders.Select(Add).ToList();
            alsoStore?.Invoke(added);
            return added;
        });
        jobs.ForEach(job => context.Log.Information("Queued job {Job} for {Lens}", job.Id, job.Order.Lens ?? "a lens"));
        return jobs;
    }

    /// <summary>A job that pause, resume and cancel apply to.</summary>
    public Job Get(string id) => store.Find(id) switch
    {
        null => throw new NotFoundException($"There is no job '{id}'."),
        var job when job.Origin != origin =>
            throw new ConflictException($"{id} was started from the terminal and is not in the queue, so it can be resumed only from the terminal."),
        var job => job,
    };

    /// <summary>Pauses, resumes or cancels a job that is not on the rig.</summary>
    public void Apply(Job job, JobCommand command)
    {
        var outcome = job.After(command);
        if (command == JobCommand.Cancel)
        {
            End(job, outcome, command);
            return;
        }

        if (command == JobCommand.Resume)
        {
            RequireNoCertification(job.Order);
        }

        store.SetState(job.Id, outcome.State, outcome.Reason, Now);
    }

    /// <summary>Queues a job for this engine that stopped short.</summary>
    public Job Reopen(Job job)
    {
        if (job.ObjectionToReopening() is { } objection)
        {
            throw new BadInputException(objection);
        }

        RequireAdmission(job.Order);
        store.Assign(job.Id, RunState.Queued, owner, started: null);
        return job with { State = RunState.Queued, Reason = null };
    }

    /// <summary>The jobs of a command that have not begun.</summary>
    public List<Job> Waiting() => origin == JobOrigin.Terminal ? store.QueuedFor(owner) : [];

    /// <summary>Whose turn it is.</summary>
    public Turn Next()
    {
        var open = origin == JobOrigin.Terminal ? Waiting() : OpenJobs();
        var failedCheck = new CheckStore(store.Runs).Hold;
        var now = Now;

        // One that the store still calls running could not be told its end, as the disk was full.
        var ready = open.FindAll(job => job.State is RunState.Queued or RunState.Running && (failedCheck is null || job.Order.IsOfReference));
        var nextDue = ready.Where(job => job.Due > now).Min(job => (DateTimeOffset?)job.Due);
        var paused = open.Find(job => job is { KeepsTheRig: true, State: RunState.Paused });
        var next = ready.Find(job => job.KeepsTheRig) ?? ready.Find(job => job.Due <= now);
        return new(paused is null ? next : null, paused?.Id, nextDue, failedCheck);
    }

    public Job Start(Job job)
    {
        var running = job with { State = RunState.Running, Reason = null, Started = job.Started ?? Now };
        store.Assign(job.Id, RunState.Running, owner, running.Started);
        return running;
    }

    /// <summary>Stores a job's result, its new state and its next repeat together.</summary>
    /// <param name="command">What a person asked meanwhile. If the job came to its own end first, that applies to its next repeat.</param>
    public FinishedJob End(Job job, Outcome outcome, JobCommand? command)
    {
        var conclusion = Conclude(job, outcome);
        var ended = job with { State = conclusion.Outcome.State, Reason = conclusion.Outcome.Reason };
        store.InTransaction(() =>
        {
            conclusion.Save?.Invoke();
            store.SetState(job.Id, ended.State, ended.Reason, Now);
            if (ended.IsToBeRepeated && command != JobCommand.Cancel && !store.HasRepeatAfter(job))
            {
                AddRepeat(ended, isPaused: command == JobCommand.Pause);
            }
        });
        return new(ended, conclusion);
    }

    private Job Add(JobOrder order)
    {
        var id = procedureFor(order).Create(order);
        var first = new Job(id, order, origin, Series: id, Repeat: 1, Now, RunState.Queued);
        store.Add(first, owner);
        return first;
    }

    /// <summary>The service's jobs wait for a failed check to be cleared. A command has nobody to clear it meanwhile, and is refused.</summary>
    private void RequireAdmission(JobOrder order)
    {
        if (origin == JobOrigin.Queue)
        {
            RequireNoCertification(order);
        }
        else if (!order.IsOfReference && new CheckStore(store.Runs).Hold is { } failedCheck)
        {
            throw new RigFaultException(failedCheck.Explain(origin));
        }
    }

    private Conclusion Conclude(Job job, Outcome outcome)
    {
        try
        {
            return procedureFor(job.Order).Conclude(job, outcome);
        }
        catch (Exception error) when (error is not (StorageException or OutOfMemoryException))
        {
            context.Log.Error(error, "Unexpected error in the result of job {Job}", job.Id);
            return new(outcome.FailedWith(error) with { Reason = JobRun.Unforeseen(error) });
        }
    }

    /// <summary>Release 0.1.0 queued a repeat some time after its job ended, so a store from then may still owe one.</summary>
    private List<Job> OpenJobs()
    {
        var open = store.Queue();
        var ended = open.FindAll(job => job.State.HasEnded());
        foreach (var job in ended)
        {
            store.InTransaction(() =>
            {
                store.Close(job.Id);
                if (job.IsToBeRepeated)
                {
                    AddRepeat(job, isPaused: false);
                }
            });
        }

        return ended.Count > 0 ? store.Queue() : open;
    }

    /// <summary>It is not checked again here: if the rig has changed meanwhile, it fails in its turn, with the reason.</summary>
    private void AddRepeat(Job before, bool isPaused)
    {
        var id = procedureFor(before.Order).Create(before.Order);
        var due = (before.Started ?? Now).AddSeconds(before.Order.Interval);
        var next = new Job(id, before.Order, before.Origin, before.Series, before.Repeat + 1, due, RunState.Queued);
        if (isPaused)
        {
            var pause = next.After(JobCommand.Pause);
            next = next with { State = pause.State, Reason = pause.Reason, InheritsRig = true };
        }

        store.Add(next, owner);
    }

    /// <summary>Nothing may move while the lens is being turned.</summary>
    private void RequireNoCertification(JobOrder order)
    {
        if (order.Side is null)
        {
            new CertificationStore(store).RequireRigIsFree();
        }
    }
}

/// <param name="Job">The job to begin now, if there is one.</param>
/// <param name="PausedOnRig">The job that was paused half way, and that the others wait for.</param>
/// <param name="NextDue">When to look again, if nothing changes before.</param>
/// <param name="FailedCheck">What keeps all but the scans of references waiting.</param>
internal sealed record Turn(Job? Job, string? PausedOnRig, DateTimeOffset? NextDue, Hold? FailedCheck);
