using LensScanner.Devices;

namespace LensScanner.Acquisition.Engine;

/// <summary>How a command uses the engine.</summary>
internal static class SingleJob
{
    /// <summary>Nobody is there to lift a hold while a command waits, so the command is refused.</summary>
    /// <exception cref="RigFaultException">The rig is held.</exception>
    public static void RequireNoHold(this RigEngine engine)
    {
        if (engine.Status.Hold is { } hold)
        {
            throw new RigFaultException(hold.Explain(engine.Origin));
        }
    }

    /// <summary>Runs the engine until one job has left the rig. A fault or an interruption of the job is not thrown: it is its outcome.</summary>
    /// <param name="submit">Gives the engine the job.</param>
    /// <param name="cancellation">Ends the engine, and the job with it.</param>
    public static async Task<FinishedJob> RunOneAsync(this RigEngine engine, Func<Task> submit, CancellationToken cancellation) =>
        (await engine.RunUntilAsync(submit, isLast: _ => true, cancellation))[0];

    /// <summary>Runs the engine until every job has ended, or until one leaves the rig held or not known to be safe.</summary>
    /// <returns>The jobs in the order that they ended, with those that never began.</returns>
    public static Task<List<FinishedJob>> RunAllAsync(this RigEngine engine, Func<Task> submit, CancellationToken cancellation) =>
        engine.RunUntilAsync(submit, job => !job.Job.State.HasEnded() || job.Outcome.Unsafe.Count > 0 || engine.Status.Hold is not null || !engine.HasJobsWaiting, cancellation);

    public static Task<FinishedJob> RunOneAsync(this RigEngine engine, JobOrder order, CancellationToken cancellation) =>
        engine.RunOneAsync(() => engine.SubmitAsync(order), cancellation);

    private static async Task<List<FinishedJob>> RunUntilAsync(this RigEngine engine, Func<Task> submit, Func<FinishedJob, bool> isLast, CancellationToken cancellation)
    {
        engine.RequireNoHold();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var finished = new List<FinishedJob>();
        engine.Finished += End;
        var running = engine.RunAsync(ending.Token);
        try
        {
            await submit();
        }
        catch
        {
            await ending.CancelAsync();
            throw;
        }
        finally
        {
            await running;
            engine.Finished -= End;
        }

        return finished.Count > 0 ? finished : throw new OperationCanceledException(cancellation);

        void End(FinishedJob job)
        {
            finished.Add(job);
            if (!ending.IsCancellationRequested && isLast(job))
            {
                ending.Cancel();
            }
        }
    }
}
