using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Cameras;
using LensScanner.Cli.Rigs;
using LensScanner.Cli.Shell;
using LensScanner.Cli.Transducers;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;

namespace LensScanner.Cli.Scanning;

/// <summary>A claimed rig, its room's sensors and a store, for a command that measures. No port is opened until a scan begins.</summary>
internal sealed class RigSession : IAsyncDisposable
{
    private readonly RigClaim _claim;
    private readonly SensorPoller? _ambient;
    private readonly Task _ambientRead;

    /// <param name="pollsAmbient">False for a command that polls the sensors itself.</param>
    /// <exception cref="Devices.RigFaultException">Another process has the rig.</exception>
    public RigSession(CommandContext context, RigFile file, bool pollsAmbient = true)
    {
        var clock = context.Terminal.Clock;
        Bench = new VirtualBench(file.Settings, BenchTruth.From(file), clock, context.Get(CommonOptions.Seed));
        var sensors = pollsAmbient ? AmbientSensors(file.Settings.Sensors ?? []) : [];
        _ambient = sensors.Count > 0 ? FlowWiring.Of(context, file).NewPoller(sensors) : null;
        _claim = RigClaim.Take(file.Settings, context.DataFolder, clock);
        try
        {
            Rig = RigFactory.Create(Bench, context.Log, CameraWiring.For(file, Bench));
            Store = new RunStore(context.DataFolder);
        }
        catch
        {
            _claim.Dispose();
            throw;
        }

        _ambientRead = _ambient is null ? Task.CompletedTask : Task.Run(() => _ambient.StartAsync(CancellationToken.None));
        Context = new RigContext(Rig, clock, context.Log) { Ambient = _ambient };
    }

    /// <summary>What stands behind the ports named <c>simulated</c>. Nothing that measures may be given it.</summary>
    public VirtualBench Bench { get; }

    public Rig Rig { get; }

    public RunStore Store { get; }

    public RigContext Context { get; }

    /// <summary>The file that --rig names, or else the simulated rig that is built in.</summary>
    public static RigFile ReadRigFile(CommandContext context) =>
        context.Get(CommonOptions.Rig) is { } path ? RigFile.Load(path) : RigTemplates.Default;

    /// <summary>Takes a run's points, with a progress bar and the running result.</summary>
    public Task<FittedRun> ScanAsync(CommandContext context, string id) => ProgressBar.ShowAsync(context.Terminal, "Scanning", async bar =>
    {
        var progress = 0.0;
        await _ambientRead;
        return await new ScanRunner(Context with { Listener = Show }, Store).RunAsync(id, context.Cancellation);

        void Show(ScanEvent news)
        {
            if (news is PointStored stored)
            {
                var radius = stored.Radius is not { } running ? "" : running.Covers(0) ? "  R not yet told from flat" : $"  R = {running}";
                bar.Report(progress = stored.Progress, Invariant($"point {stored.Count}{radius}"));
            }
            else if (news is Suspended)
            {
                bar.Report(progress, "waiting");
            }
        }
    });

    public Run Create(ScanPlan plan) => new ScanRunner(Context, Store).Create(plan);

    public async ValueTask DisposeAsync()
    {
        await Rig.DisposeAsync();
        await _ambientRead;
        await (_ambient?.DisposeAsync() ?? ValueTask.CompletedTask);
        Store.Dispose();
        _claim.Dispose();
    }

    /// <summary>Those that a scan records or waits on, and those that their readings are compensated with.</summary>
    private static List<SensorSettings> AmbientSensors(IReadOnlyList<SensorSettings> all)
    {
        var wanted = all.Where(sensor => sensor.Ambient || sensor.Readings.Any(reading => reading.Band is not null)).ToList();
        var helpers = wanted.SelectMany(sensor => sensor.Readings).Select(reading => reading.CompensateWith).ToHashSet();
        return [.. all.Where(sensor => wanted.Contains(sensor) || sensor.Readings.Any(reading => helpers.Contains(reading.Name)))];
    }
}
