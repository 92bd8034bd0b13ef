using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Cameras;
using LensScanner.Cli.Rigs;
using LensScanner.Cli.Shell;
using LensScanner.Cli.Transducers;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;

namespace LensScanner.Cli.Scanning;

/// <summary>Wires an engine to the devices of a rig file, real or simulated. No port is opened until the engine runs.</summary>
internal sealed class RigSession : IAsyncDisposable
{
    /// <summary>In s. With nobody there to start a job again, the service waits longer for a beam or a device than the terminal does.</summary>
    private const double UnattendedRecoveryTimeout = 60;

    private readonly CommandContext _context;
    private readonly ClaimedRig _rig;
    private SensorPoller? _ambient;

    /// <param name="mountLens">For a simulated bench: what an operator would do before each job.</param>
    private RigSession(CommandContext context, RigFile file, JobOrigin origin, Action<VirtualBench, LensSide?>? mountLens)
    {
        _context = context;
        var clock = context.Terminal.Clock;
        var bench = new VirtualBench(file.Settings, BenchTruth.From(file), clock, context.Get(CommonOptions.Seed));
        var options = new EngineOptions(origin)
        {
            StartSensors = cancellation => Meter?.StartAsync(cancellation) ?? _ambient?.StartAsync(cancellation) ?? Task.CompletedTask,
            MountLens = mountLens is not null && file.Settings.Detector.IsSimulated ? side => mountLens(bench, side) : null,
        };
        _rig = new ClaimedRig(file.Settings, context.DataFolder, clock, options, () => Connect(file, bench, origin));
    }

    public RigEngine Engine => _rig.Engine;

    /// <summary>Only the service has one, and only on a rig with sensors.</summary>
    public FlowMeter? Meter { get; private set; }

    /// <summary>The file that --rig names, or else the simulated rig that is built in.</summary>
    public static RigFile ReadRigFile(CommandContext context) =>
        context.Get(CommonOptions.Rig) is { } path ? RigFile.Load(path) : RigTemplates.Default;

    /// <exception cref="RigFaultException">Another process has the rig.</exception>
    public static RigSession ForCommand(CommandContext context, RigFile file, Action<VirtualBench, LensSide?>? mountLens = null) =>
        new(context, file, JobOrigin.Terminal, mountLens);

    /// <exception cref="RigFaultException">Another process has the rig, or the data folder's queue.</exception>
    public static RigSession ForService(CommandContext context, RigFile file, Action<VirtualBench, LensSide?> mountLens) =>
        new(context, file, JobOrigin.Queue, mountLens);

    /// <summary>Runs a job that scans, with a progress bar and the running result.</summary>
    /// <param name="submit">Gives the engine the job.</param>
    public Task<FinishedJob> ScanAsync(Func<Task> submit) => WithProgressAsync(() => Engine.RunOneAsync(submit, _context.Cancellation));

    /// <summary>The same for a tray, or a job with repeats.</summary>
    public Task<List<FinishedJob>> ScanAllAsync(Func<Task> submit) => WithProgressAsync(() => Engine.RunAllAsync(submit, _context.Cancellation));

    /// <summary>Runs one job to its end, or until Ctrl-C.</summary>
    public Task<FinishedJob> RunAsync(Func<Task> submit, Action<ScanEvent> listener) => ListeningAsync(() => Engine.RunOneAsync(submit, _context.Cancellation), listener);

    public async ValueTask DisposeAsync()
    {
        await (Meter?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_ambient?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _rig.DisposeAsync();
    }

    private static string RunningResult(PointStored stored) => stored.Radius switch
    {
        null => "",
        { } radius when radius.Covers(0) => "  R still indistinguishable from flat",
        var radius => $"  R = {radius}",
    };

    /// <summary>Those that a scan records or waits on, and those that their readings are compensated with.</summary>
    private static List<SensorSettings> AmbientSensors(IReadOnlyList<SensorSettings> all)
    {
        var wanted = all.Where(sensor => sensor.Ambient || sensor.Readings.Any(reading => reading.Band is not null)).ToList();
        var helpers = wanted.SelectMany(sensor => sensor.Readings).Select(reading => reading.CompensateWith).ToHashSet();
        return [.. all.Where(sensor => wanted.Contains(sensor) || sensor.Readings.Any(reading => helpers.Contains(reading.Name)))];
    }

    private Task<T> WithProgressAsync<T>(Func<Task<T>> run) => ProgressBar.ShowAsync(_context.Terminal, "Scanning", bar =>
    {
        var progress = 0.0;
        return ListeningAsync(run, news =>
        {
            if (news is PointStored stored)
            {
                progress = stored.Progress;
                var lens = Engine.Status.Run?.Job.Order is { Batch: not null, Lens: { } name } ? $"{Screen.Printable(name)}: " : "";
                bar.Report(progress, Invariant($"{lens}point {stored.Count}{RunningResult(stored)}"));
            }
            else if (news is Suspended)
            {
                bar.Report(progress, "waiting");
            }
        });
    });

    private async Task<T> ListeningAsync<T>(Func<Task<T>> run, Action<ScanEvent> listener)
    {
        Engine.Progressed += listener;
        try
        {
            return await run();
        }
        finally
        {
            Engine.Progressed -= listener;
        }
    }

    /// <summary>The service polls every sensor, for the flow. A command polls those of the room alone.</summary>
    private RigContext Connect(RigFile file, VirtualBench bench, JobOrigin origin)
    {
        var rig = RigFactory.Create(bench, _context.Log, CameraWiring.For(file, bench, mayBeUncalibrated: origin == JobOrigin.Queue), _context.Trace);
        var context = new RigContext(rig, _context.Terminal.Clock, _context.Log);
        if (origin == JobOrigin.Queue)
        {
            Meter = FlowWiring.Of(_context, file).NewMeter(_context.DataFolder);
            return context with { Ambient = Meter?.Ambient, RecoveryTimeout = TimeSpan.FromSeconds(file.Settings.Scan.Patience ?? UnattendedRecoveryTimeout) };
        }

        var sensors = AmbientSensors(file.Settings.Sensors ?? []);
        _ambient = sensors.Count > 0 ? FlowWiring.Of(_context, file).NewPoller(sensors) : null;
        return context with { Ambient = _ambient };
    }
}
