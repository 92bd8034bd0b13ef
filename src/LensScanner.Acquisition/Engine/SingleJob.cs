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
    public static async Task<FinishedJob> RunOneAsync(this RigEngine engine, Func<Task> submit, CancellationToken cancellation)
    {
        engine.RequireNoHold();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        FinishedJob? finished = null;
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

        return finished ?? throw new OperationCanceledException(cancellation);

        void End(FinishedJob job)
        {
            finished ??= job;
            ending.Cancel();
        }
    }

    public static Task<FinishedJob> RunOneAsync(this RigEngine engine, JobOrder order, CancellationToken cancellation) =>
        engine.RunOneAsync(() => engine.SubmitAsync(order), cancellation);
}
