using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Scanning;
using LensScanner.Metrology.LensPower;
using LensScanner.Service.Api;

namespace LensScanner.Service.Hosting;

/// <summary>What the service is given to work with. The rig and the meter stay their owner's to close.</summary>
internal sealed record StationParts(RigContext Context, string DataFolder)
{
    /// <summary>Not yet started. Null if the rig has no sensors.</summary>
    public FlowMeter? Meter { get; init; }

    public Laboratory Laboratory { get; init; } = new();

    public ToleranceScheme Tolerances { get; init; } = new(new DecisionRule());

    /// <inheritdoc cref="JobWorker.MountLens"/>
    public Action<LensSide?>? MountLens { get; init; }

    /// <summary>What the operator of a simulated bench should know of the lens that a certification will find there.</summary>
    public string? SimulatedLens { get; init; }
}

/// <summary>One rig at work, with its queue and stores: all of the service but HTTP.</summary>
internal sealed class Station : IDisposable
{
    private readonly JobWorker _worker;

    public Station(StationParts parts)
    {
        (Parts, Rig, Store) = (parts, new WatchedRig(parts.Context.Rig), new JobStore(parts.DataFolder));
        var context = parts.Context with { Rig = Rig, Ambient = parts.Meter?.Ambient ?? parts.Context.Ambient };
        Queue = new JobQueue(context, Store);
        (Reader, Fits, Summaries) = (new(parts.DataFolder), new(parts.DataFolder, Clock), new(parts.DataFolder, Clock));
        (Manual, Certifications) = (new ManualControl(Rig, Queue.Gate, Clock, context.Log), new Certifications(Queue, Store));
        Metrics = new StationMetrics(this);
        _worker = new JobWorker(context with { Listener = Metrics.Count }, Rig, Store, Queue) { MountLens = parts.MountLens };
        _worker.Finished += Metrics.Count;
    }

    public StationParts Parts { get; }

    public TimeProvider Clock => Parts.Context.Clock;

    public WatchedRig Rig { get; }

    /// <summary>The connections that the scan writes through. What only reads goes through <see cref="Reader"/>.</summary>
    public JobStore Store { get; }

    public JobQueue Queue { get; }

    public StoreReader Reader { get; }

    public ResultCache Fits { get; }

    /// <summary>Of recordings, which can be so long that fits must not wait behind them.</summary>
    public ResultCache Summaries { get; }

    public ManualControl Manual { get; }

    public Certifications Certifications { get; }

    public StationMetrics Metrics { get; }

    /// <summary>Works until it is told to end, and leaves the rig safe.</summary>
    public async Task RunAsync(CancellationToken ending)
    {
        await using var letGo = ending.Register(() => _ = Manual.DisposeAsync().AsTask());
        try
        {
            await Task.WhenAll(Parts.Meter?.StartAsync(ending) ?? Task.CompletedTask, Manual.MeetRigAsync(ending));
            await _worker.RunAsync(ending);
        }
        catch (OperationCanceledException) when (ending.IsCancellationRequested)
        {
            // It had not yet begun.
        }
        finally
        {
            await Manual.DisposeAsync();
        }
    }

    public void Dispose()
    {
        Fits.Dispose();
        Summaries.Dispose();
        Reader.Dispose();
        Store.Dispose();
    }
}
