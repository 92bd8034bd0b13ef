using System.Globalization;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Benchmarks.Soak;
using LensScanner.Cli.Cameras;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using Serilog.Core;

namespace LensScanner.EndToEnd.Tests.Recovery;

/// <summary>Each mishap, on each driver that it can happen to, in simulated time. That needs the thread pool to itself.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(RecoveryTests))]
public sealed class RecoveryTests
{
    private static readonly string[] Tested =
        [Drivers.Grbl, Drivers.Zaber, Drivers.Smc100, Drivers.ConexCc, Drivers.Kdc101, Drivers.ConexPsd, Drivers.Kpa101, Drivers.Ads1115, Drivers.Camera];

    public static TheoryData<string, string> Cases =>
    [
        .. from driver in Tested
           from mishap in Mishap.All
           where mishap.CanHappenTo(MishapBench.DeviceOf(driver))
           select (driver, mishap.Name),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public Task The_scan_is_right_or_says_why_it_stopped(string driver, string when) => LeapingClock.RunAloneAsync(async clock =>
    {
        CultureInfo.CurrentCulture = MishapBench.AwkwardCulture;
        var mishap = Mishap.All.Single(one => one.Name == when);
        var bench = MishapBench.Create(driver, mishap.Fault, Mishap.Timeout, clock);
        using var folder = new ScratchFolder();
        using var store = new RunStore(folder.Root);
        await using var rig = RigFactory.Create(bench, Logger.None, CameraWiring.For(new("rig.json", bench.Settings, null), bench));
        var announced = 0;
        var context = new RigContext(rig, clock, Logger.None) { Listener = news => announced += news is PointStored ? 1 : 0 };

        var scan = await OneJob.ScanAsync(context, store, ScanPlan.For(bench.Settings));

        Assert.NotEqual(0, bench.Faults.Strikes);
        Assert.Empty(ScanAudit.Of(bench, scan, announced));
        Assert.Empty(ScanAudit.SafetyDefects(bench, scan.Run));
        if (mishap.Cause is null || (mishap.MayComplete && scan.Run.State == RunState.Completed))
        {
            Assert.True(scan.Run.State == RunState.Completed, scan.Run.Reason);
            Assert.False(bench.IsLaserOn);
            return;
        }

        Assert.Matches(mishap.Cause, scan.Run.Reason);
        Assert.InRange(scan.Points.Count, 2, scan.Run.Plan.Points - 1);

        // Only a laser on the very cable that is out can stay on.
        Assert.True(!bench.IsLaserOn || (driver == Drivers.Grbl && mishap.Fault.Duration == 3600));
    });
}
