using System.Globalization;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Benchmarks.Soak;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Hosting;

namespace LensScanner.EndToEnd.Tests.Recovery;

/// <summary>The <c>scan</c> command over the system's serial ports, in real time. None of these faults has to be found by a time-out.</summary>
public sealed class PtyRecoveryTests
{
    /// <summary>In s: so long that a busy machine is not taken for a silent device.</summary>
    private const double Timeout = 20;

    [Theory]
    [InlineData(Drivers.Grbl)]
    [InlineData(Drivers.Zaber)]
    [InlineData(Drivers.Smc100)]
    [InlineData(Drivers.ConexCc)]
    [InlineData(Drivers.Kdc101)]
    [InlineData(Drivers.ConexPsd)]
    [InlineData(Drivers.Kpa101)]
    public async Task A_scan_outlasts_a_cable_that_is_pulled_and_put_back(string driver)
    {
        var (status, run, error) = await ScanAsync(driver, new() { Kind = FaultKind.Unplug, At = 2, Duration = 0.3 });

        Assert.True((status, run.State) == (0, RunState.Completed), error);
    }

    [Fact]
    public async Task A_limit_switch_ends_the_command_with_its_cause()
    {
        var (status, run, error) = await ScanAsync(Drivers.Grbl, new() { Kind = FaultKind.LimitSwitch, At = 2 });

        Assert.Equal(2, status);
        Assert.Contains("limit switch", run.Reason);
        Assert.Contains($"error: {run.Reason}", error);
    }

    private static async Task<(int Status, Run Run, string Error)> ScanAsync(string driver, Fault fault)
    {
        Assert.SkipUnless(SimulatorHost.HasPtys, "This system has no ptys.");
        CultureInfo.CurrentCulture = MishapBench.AwkwardCulture;
        using var folder = new ScratchFolder();
        var bench = MishapBench.Create(driver, fault, Timeout, TimeProvider.System);
        using var host = SimulatorHost.OnPtys(bench, folder.PathOf("ports"));
        using StringWriter output = new(CultureInfo.InvariantCulture), error = new(CultureInfo.InvariantCulture);
        string[] arguments = ["scan", "--rig", folder.Write("rig.json", RigFile.ToJson(host.Settings)), "--data", folder.Root, "--json"];

        var status = await Application.RunAsync(arguments, new(output, TextWriter.Synchronized(error), () => null, bench.Time), default);

        var json = JsonNode.Parse(output.ToString())!;
        Assert.True(json["id"] is not null, error.ToString());
        using var store = new RunStore(folder.Root);
        var scan = FittedRun.Of(store, store.Get((string)json["id"]!));
        Assert.NotEqual(0, bench.Faults.Strikes);
        Assert.True(scan.Run.IsSimulated);
        Assert.False(bench.IsLaserOn);
        Assert.Empty(ScanAudit.Of(bench, scan, (int)json["points"]!));
        Assert.Empty(ScanAudit.SafetyDefects(bench, scan.Run));
        return (status, scan.Run, error.ToString());
    }
}
