using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using MathNet.Numerics.Distributions;
using Serilog.Core;

namespace LensScanner.Acquisition.Tests.Monitoring;

/// <summary>A simulated bench whose fixed errors are drawn from the uncertainties that its rig file states.</summary>
internal sealed class MonitorBench : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly LensTruth _lens;

    public MonitorBench(LensTruth lens, int seed = 1, Func<BenchTruth, BenchTruth>? change = null, Func<RigSettings, RigSettings>? rig = null)
    {
        var random = new Random(seed);
        _lens = lens with { Centre = Normal.Sample(random, 0, 0.5) };
        var truth = new BenchTruth
        {
            Lens = _lens,
            Screen = new() { Distance = Normal.Sample(random, 100, 0.02) },
            Stage = new() { ScaleError = Normal.Sample(random, 0, 2e-5) },
            Carriage = new() { ScaleError = Normal.Sample(random, 0, 2e-5) },
            Detector = new() { Zero = Normal.Sample(random, 0, 0.2) },
        };
        Rig = new InstantRig(rig?.Invoke(Settings) ?? Settings, change?.Invoke(truth) ?? truth, seed, Clock);
        Jobs = new JobStore(_folder.Root);
        Context = new RigContext(Rig, Clock, Logger.None);
    }

    public static RigSettings Settings { get; } = RigFile.Load(Checkout.PathOf("examples/monitor/liquid-lens.json")).Settings;

    public TimeProvider Clock { get; } = new WaitlessClock();

    public InstantRig Rig { get; }

    public JobStore Jobs { get; }

    public MonitorStore Store => Jobs.Recordings;

    public RunStore Runs => Jobs.Runs;

    public RigContext Context { get; set; }

    public Task<Recording> RecordAsync(MonitorPlan plan, CancellationToken cancellation = default) => OneJob.RecordAsync(Context, Jobs, plan, cancellation);

    /// <summary>Each reading, with the curvature that the simulator had then.</summary>
    public List<(Observation Value, double Truth)> Readings(Recording recording) =>
    [
        .. Store.AllSamples(recording.Id).Where(sample => sample.Value is not null).Select(sample =>
            (sample.Value!, _lens.RadiusAt((recording.Started!.Value - DateTimeOffset.UnixEpoch).TotalSeconds + sample.Seconds) is var r and not 0 ? 1 / r : 0)),
    ];

    public void Dispose()
    {
        Jobs.Dispose();
        _folder.Dispose();
    }
}
