using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Hosting;
using static LensScanner.Cli.Tests.CommandLine;

namespace LensScanner.Cli.Tests.Scanning;

/// <summary>The terminal obeys the same rules as the service.</summary>
public sealed class EngineRuleTests : IDisposable
{
    private const string Plan = """{ "from": -5, "to": 5, "points": 6 }""";

    private readonly ScratchFolder _folder = new();

    private string[] Data => ["--data", _folder.PathOf("data")];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_stored_stop_holds_every_command_until_the_rig_is_resumed()
    {
        var rig = Rig();
        string id;
        await using (var service = await ServeInProcess.StartAsync(rig))
        {
            await PostAsync(service, "/api/rig/stop");
            id = (string)(await PostAsync(service, "/api/scans", Plan))["id"]!;
            Assert.Contains("in its dashboard", (await RunAsync(["rig", "resume", .. Data])).Error, StringComparison.Ordinal);
        }

        string[][] commands = [["scan", "--resume", id], ["scan"], ["monitor"], ["certify"], ["rig", "calibrate", "--radius", "50", "--u-radius", "0.001"]];
        foreach (var command in commands)
        {
            var refused = await RunAsync([.. command, .. rig]);
            Assert.Equal(2, refused.Status);
            Assert.Contains("stopped by the operator. Nothing moves until the rig is resumed (`lensscanner rig resume`)", refused.Error, StringComparison.Ordinal);
        }

        Assert.Equal(0, (int)Assert.Single((await JsonAsync(["runs", "list", .. Data]))["runs"]!.AsArray())!["points"]!);
        Assert.Equal("stop", (string?)(await JsonAsync(["rig", "resume", .. Data]))["lifted"]!["kind"]);
        Assert.Equal("completed", (string?)(await JsonAsync(["scan", "--resume", id, .. rig]))["state"]);
        Assert.Null((await JsonAsync(["rig", "resume", .. Data]))["lifted"]);
    }

    [Fact]
    public async Task A_job_that_was_cancelled_is_not_resumed()
    {
        var rig = Rig();
        string id;
        await using (var service = await ServeInProcess.StartAsync(rig))
        {
            await PostAsync(service, "/api/rig/stop");
            id = (string)(await PostAsync(service, "/api/scans", Plan))["id"]!;
            await PostAsync(service, $"/api/scans/{id}/cancel");
            await PostAsync(service, "/api/rig/resume");
        }

        Assert.Contains("was cancelled", await RefusalAsync(["scan", "--resume", id, .. rig]), StringComparison.Ordinal);
        Assert.Equal("cancelled", (string?)(await JsonAsync(["runs", "show", id, .. Data]))["state"]);
    }

    [Theory]
    [InlineData("stall")]
    [InlineData("limitSwitch")]
    public async Task A_mechanical_fault_holds_the_next_command(string fault)
    {
        var failed = await RunAsync(["scan", .. Rig($$"""{ "kind": "{{fault}}", "device": "stage", "at": 3 }""", timeout: "0.5")]);
        Assert.Equal(2, failed.Status);
        Assert.Contains("held until `lensscanner rig resume`", failed.Error, StringComparison.Ordinal);

        Assert.Contains("can move freely", (await RunAsync(["scan", .. Rig()])).Error, StringComparison.Ordinal);
        Assert.Equal("mechanical", (string?)(await JsonAsync(["rig", "resume", .. Data]))["lifted"]!["kind"]);
        Assert.Equal("completed", (string?)(await JsonAsync(["scan", "--resume", "last", .. Rig()]))["state"]);
    }

    [Theory]
    [InlineData("scan")]
    [InlineData("monitor --at 3 --seconds 0.1")]
    [InlineData("rig calibrate --radius 50 --u-radius 0.001 --points 8")]
    [InlineData("certify --t 3 --n 1.5")]
    public async Task A_laser_that_cannot_be_confirmed_off_is_a_rig_fault_and_the_result_is_kept(string command)
    {
        var file = RigFile.Load(Rig()[1]);
        var bench = new VirtualBench(file.Settings, BenchTruth.From(file), TimeProvider.System);
        using var host = SimulatorHost.OnLoopback(bench);
        var rig = _folder.Write("hosted.json", RigFile.ToJson(host.Settings));
        using var output = new StringWriter();
        using var error = new ProgressWatcher(() => bench.Faults.Add(new() { Kind = FaultKind.Unplug, Device = Role.Laser, At = 1, Duration = 600 }));
        var terminal = new Terminal(output, TextWriter.Synchronized(error), () => "", TimeProvider.System);

        var status = await Application.RunAsync([.. command.Split(' '), "--rig", rig, .. Data, "--json"], terminal, CancellationToken.None);

        Assert.Equal(2, status);
        Assert.Contains("error: The laser may still be on", error.ToString(), StringComparison.Ordinal);
        using var store = new JobStore(_folder.PathOf("data"));
        var (state, remarks) = store.Runs.List(1) is [var scan] ? (scan.State, scan.Remarks) : (store.Recordings.List(1)[0].State, store.Recordings.List(1)[0].Remarks);
        Assert.Equal(RunState.Completed, state);
        Assert.Contains(remarks, remark => remark.Code == "unsafe");
        if (!command.StartsWith("certify", StringComparison.Ordinal))
        {
            Assert.Contains(JsonNode.Parse(output.ToString())!["warnings"]!.AsArray(), warning => (string?)warning!["code"] == "unsafe");
        }
    }

    private static async Task<JsonNode> PostAsync(ServeInProcess service, string path, string body = "{}")
    {
        using var response = await service.Client.PostAsync(path, new StringContent(body));
        return JsonNode.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync())!;
    }

    /// <summary>The laser has a controller of its own, so that its cable can be pulled alone.</summary>
    private string[] Rig(string fault = "", string timeout = "20") =>
    [
        "--rig",
        _folder.Write("rig.json", $$"""
            {
              "screen":   { "distance": 100, "u": 0.01 },
              "stage":    { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001, "timeout": {{timeout}} },
              "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001 },
              "laser":    { "driver": "grbl", "port": "simulated:laser", "timeout": 2, "reconnect": 0.1 },
              "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01, "timeout": 20 },
              "scan": { "from": -5, "to": 5, "points": 6, "settle": 0, "backFace": "dead" },
              "simulation": { "instant": true, "seed": 1, "faults": [{{fault}}] }
            }
            """),
        .. Data,
    ];

    /// <summary>Acts at the first report of a point or a sample, when the laser is certain to be on.</summary>
    private sealed class ProgressWatcher(Action act) : StringWriter
    {
        private bool _hasActed;

        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (!_hasActed && Regex.IsMatch(value ?? "", @"point \d|t = \d"))
            {
                _hasActed = true;
                act();
            }
        }
    }
}
