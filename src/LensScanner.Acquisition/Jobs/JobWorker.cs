using System.Threading.Channels;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Acquisition.Jobs;

/// <summary>Runs the queue's jobs one after another, until the service ends. Nothing that befalls a job ends it.</summary>
internal sealed class JobWorker(RigContext context, WatchedRig rig, JobStore jobs, JobQueue queue)
{
    /// <summary>A wait is never longer, so that a wall clock that is set meanwhile delays a repeat by no more.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    /// <summary>Between tries to reach a device that has gone.</summary>
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(1);

    private readonly HashSet<string> _inherited = [.. jobs.Open().Select(job => job.Series)];
    private readonly Channel<bool> _wake = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    /// <summary>Raised for each job that has had the rig, as it is afterwards.</summary>
    public event Action<Job>? Finished;

    /// <summary>For a simulated bench: does what an operator would have done before a job.</summary>
    public Action<LensSide?>? MountLens { get; init; }

    /// <param name="ending">Makes the rig safe, and leaves the job to go on at the next start.</param>
    public async Task RunAsync(CancellationToken ending)
    {
        queue.Changed += Wake;
        await using var waking = ending.Register(Wake);
        while (!ending.IsCancellationRequested)
        {
            DateTimeOffset? nextDue = null;
            try
            {
                if (queue.Take(out nextDue) is { } use)
                {
                    await RunJobAsync(use, ending);
                    continue;
                }
            }
            catch (StorageException error)
            {
                queue.HoldFor(error);
            }

            // A controller whose cable was pulled may keep its laser on, and nobody may be there when the link comes back.
            if (rig.Dangers.Count > 0 && !queue.Gate.IsInHand && await rig.MakeSafeAsync() is [])
            {
                context.Log.Information("The rig answers again, and has been made safe");
            }

            var longest = rig.Dangers.Count > 0 ? Retry : LongestWait;
            var wait = Math.Clamp((nextDue - context.Clock.GetUtcNow() ?? longest).Ticks, TimeSpan.TicksPerMillisecond, longest.Ticks);
            await using var alarm = context.Clock.CreateTimer(_ => Wake(), null, TimeSpan.FromTicks(wait), Timeout.InfiniteTimeSpan);
            await _wake.Reader.ReadAsync(CancellationToken.None);
        }
    }

    private void Wake() => _wake.Writer.TryWrite(true);

    private async Task RunJobAsync(RigUse use, CancellationToken ending)
    {
        var job = use.Job!;
        await using var leaving = ending.Register(() => use.Interrupt(RunState.Queued, "The service was stopped; it goes on at the next start."));
        try
        {
            jobs.MarkStarted(job.Id, context.Clock.GetUtcNow());
            MountLens?.Invoke(job.Order.Side);
            await WaitForDevicesAsync(use);
            await MeasureAsync(use, context with { Listener = news => Hear(use, news) });
        }
        catch (StorageException error)
        {
            queue.HoldFor(error);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            context.Log.Error(error, "Job {Job} met an unforeseen error", job.Id);
            use.Interrupt(RunState.Failed, $"The job met an unforeseen error, which the log has in full: {error.Message}");
        }
        finally
        {
            queue.Finish(use);
        }

        Finished?.Invoke(jobs.Find(job.Id)!);
    }

    /// <summary>
    /// Without this, one pulled cable would fail every job of the queue within moments. It moves nothing and ends no job: a device that
    /// stays away, or a stop, is then met by the job itself.
    /// </summary>
    private async Task WaitForDevicesAsync(RigUse use)
    {
        // A port that never worked is more likely wrong than loose, and whoever queued the job is told at once. But a job from before
        // this start has nobody by it, and after a power cut the devices may be slower to wake than the computer.
        var (since, patience) = (context.Clock.GetTimestamp(), rig.HasAnswered || _inherited.Contains(use.Job!.Series) ? context.RecoveryTimeout : TimeSpan.Zero);
        try
        {
            while (await rig.SurveyAsync(use.Cancellation) is { } fault && context.Clock.GetElapsedTime(since) < patience)
            {
                if (use.Suspension is null)
                {
                    context.Log.Warning("Job {Job} waits: {Reason}", use.Job!.Id, fault);
                    Hear(use, new Suspended(fault));
                }

                await Task.Delay(Retry, context.Clock, use.Cancellation);
            }
        }
        catch (OperationCanceledException) when (use.Cancellation.IsCancellationRequested)
        {
            // The job's runner gives it the state that was wished for.
        }

        use.Suspension = null;
    }

    /// <exception cref="StorageException">The job is sound, and can go on once there is room.</exception>
    private async Task MeasureAsync(RigUse use, RigContext heard)
    {
        var job = use.Job!;
        StorageException? failure = null;
        Database[] written = [jobs.Runs.Database, jobs.Recordings.Database];
        Array.ForEach(written, database => database.Failed += Note);
        try
        {
            if (job.Order.Scan is null)
            {
                await new MonitorRunner(heard, jobs.Recordings, jobs.Runs) { StateWhenStopped = Wished }.RunAsync(job.Id, use.Cancellation);
            }
            else if (job.Order.Judge(await new ScanRunner(heard, jobs.Runs) { StateWhenStopped = Wished }.RunAsync(job.Id, use.Cancellation)) is { } finding)
            {
                jobs.SetVerdict(job.Id, finding.Decision.Verdict);
            }
        }
        finally
        {
            Array.ForEach(written, database => database.Failed -= Note);
        }

        // A runner reports a full disk as the job's failure, or could not store even that.
        if (failure is not null && jobs.Find(job.Id)! is var stored && (stored.Reason == failure.Message || !stored.State.HasEnded()))
        {
            queue.HoldFor(failure);
            jobs.SetState(job.Id, RunState.Paused, failure.Message, context.Clock.GetUtcNow());
        }

        RunState Wished() => use.Wish!.State;

        void Note(StorageException error) => failure = error;
    }

    private void Hear(RigUse use, ScanEvent news)
    {
        switch (news)
        {
            case PointStored point:
                (use.LastPoint, use.Progress) = (point, point.Progress);
                break;
            case SamplesStored samples:
                use.Progress = samples.Progress;
                break;
            case Suspended or Resumed:
                use.Suspension = (news as Suspended)?.Reason;
                break;
        }

        context.Listener?.Invoke(news);
    }
}
