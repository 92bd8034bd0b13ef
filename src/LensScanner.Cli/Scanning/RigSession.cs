using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Cameras;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;

namespace LensScanner.Cli.Scanning;

/// <summary>A rig and a store, wired together for a command that measures. No port is opened until a scan begins.</summary>
internal sealed class RigSession : IAsyncDisposable
{
    private const string DefaultRig = "config/simulated.json";

    public RigSession(CommandContext context, RigFile file)
    {
        var clock = context.Terminal.Clock;
        Bench = new VirtualBench(file.Settings, BenchTruth.From(file), clock, context.Get(CommonOptions.Seed));
        Rig = RigFactory.Create(Bench, context.Log, CameraWiring.For(file, Bench));
        Store = new RunStore(context.DataFolder);
        Context = new ScanContext(Rig, clock, context.Log);
    }

    /// <summary>What stands behind the ports named <c>simulated</c>. Nothing that measures may be given it.</summary>
    public VirtualBench Bench { get; }

    public Rig Rig { get; }

    public RunStore Store { get; }

    public ScanContext Context { get; }

    /// <summary>The file that --rig names, or else the simulated rig that is built in.</summary>
    public static RigFile ReadRigFile(CommandContext context) =>
        context.Get(CommonOptions.Rig) is { } path ? RigFile.Load(path) : RigFile.Parse(BuiltIn(DefaultRig), DefaultRig);

    /// <summary>One of the files of config/, which the program carries so that it needs no checkout.</summary>
    public static string BuiltIn(string name)
    {
        using var reader = new StreamReader(typeof(RigSession).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    /// <summary>Takes a run's points, with a progress bar and the running result.</summary>
    public Task<FittedRun> ScanAsync(CommandContext context, string id) => ProgressBar.ShowAsync(context.Terminal, "Scanning", bar =>
    {
        var progress = 0.0;
        return new ScanRunner(Context with { Listener = Show }, Store).RunAsync(id, context.Cancellation);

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
        Store.Dispose();
    }
}
