using System.Globalization;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Benchmarks.Soak;
using LensScanner.Cli.Cameras;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Hosting;
using Serilog.Core;

namespace LensScanner.EndToEnd.Tests.Recovery;

/// <summary>
/// Each mishap, on each driver that it can happen to, under the <c>scan</c> command over ptys. The ADC and the camera have no serial
/// port, so their scans are run in process. The host's locale has a decimal comma and a Unicode minus throughout.
/// </summary>
public abstract class RecoveryTests(string driver)
{
    /// <summary>The stage's offset at the third point, on whose arrival the trouble starts.</summary>
    private const double ThirdPoint = 5;

    public static TheoryData<string> MishapsOf(string driver) =>
        [.. Mishap.All.Where(mishap => mishap.CanHappenTo(RigFor(driver).DeviceFor(RoleOf(driver))!)).Select(mishap => mishap.Name)];

    protected async Task ScanThroughAsync(string name)
    {
        Assert.SkipUnless(SimulatorHost.HasPtys, "This system has no ptys.");
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NegativeSign) = (",", "−");
        CultureInfo.CurrentCulture = culture;
        using var folder = new ScratchFolder();
        var mishap = Mishap.All.Single(one => one.Name == name);
        var bench = new VirtualBench(RigFor(driver), new() { Instant = true }, PacedClock.Shared, seed: 1);
        var (stage, hasBegun) = (bench.SlideFor(Role.Stage), false);
        stage.Ended += () =>
        {
            if (!hasBegun && (hasBegun = Math.Abs(stage.Counter - ThirdPoint) < 0.01))
            {
                bench.Faults.Add(mishap.Fault with { Device = RoleOf(driver) });
            }
        };

        var (scan, announced) = await (Drivers.IsSerial(driver) ? OverPtysAsync(bench, folder) : InProcessAsync(bench, folder))
            .WaitAsync(TimeSpan.FromMinutes(10));

        Assert.NotEqual(0, bench.Faults.Strikes);
        Assert.Empty(ScanAudit.Of(bench, scan, announced));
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
    }

    private static Role RoleOf(string driver) =>
        driver is Drivers.ConexPsd or Drivers.Kpa101 or Drivers.Ads1115 or Drivers.Camera ? Role.Detector : Role.Stage;

    private static RigSettings RigFor(string driver)
    {
        var (role, laser) = (RoleOf(driver), Drivers.IsSerial(driver) ? Drivers.Grbl : Drivers.Gpio);
        var rig = role == Role.Stage
            ? AuditedRig.With(driver, Drivers.Grbl, Drivers.ConexPsd, laser, Mishap.Timeout)
            : AuditedRig.With(Drivers.Grbl, Drivers.Grbl, driver, laser, Mishap.Timeout);
        return rig.With(role, rig.DeviceFor(role)! with { Reconnect = 4 });
    }

    private static async Task<(FittedRun Scan, int Announced)> OverPtysAsync(VirtualBench bench, ScratchFolder folder)
    {
        using var host = SimulatorHost.OnPtys(bench, folder.PathOf("ports"));
        using StringWriter output = new(CultureInfo.InvariantCulture), error = new(CultureInfo.InvariantCulture);
        string[] arguments = ["scan", "--rig", folder.Write("rig.json", RigFile.ToJson(host.Settings)), "--data", folder.Root, "--json"];

        var status = await Application.RunAsync(arguments, new(output, TextWriter.Synchronized(error), () => null, bench.Time), default);

        var json = JsonNode.Parse(output.ToString())!;
        Assert.True(json["id"] is not null, error.ToString());
        using var store = new RunStore(folder.Root);
        var scan = FittedRun.Of(store, store.Get((string)json["id"]!));
        Assert.Equal(scan.Run.State == RunState.Completed ? 0 : 2, status);
        Assert.True(status == 0 || error.ToString().Contains($"error: {scan.Run.Reason}", StringComparison.Ordinal), error.ToString());
        Assert.True(scan.Run.IsSimulated);
        Assert.Empty(ScanAudit.SafetyDefects(bench, scan.Run));
        return (scan, (int)json["points"]!);
    }

    private static async Task<(FittedRun Scan, int Announced)> InProcessAsync(VirtualBench bench, ScratchFolder folder)
    {
        using var store = new RunStore(folder.Root);
        await using var rig = RigFactory.Create(bench, Logger.None, CameraWiring.For(new("rig.json", bench.Settings, null), bench));
        var announced = 0;
        var context = new RigContext(rig, bench.Time, Logger.None) { Listener = news => announced += news is PointStored ? 1 : 0 };

        var scan = await OneJob.ScanAsync(context, store, ScanPlan.For(bench.Settings));

        Assert.Empty(ScanAudit.SafetyDefects(bench, scan.Run));
        return (scan, announced);
    }
}
