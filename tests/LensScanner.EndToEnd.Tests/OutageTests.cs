using System.Text.Json.Nodes;
using LensScanner.Simulation.Hosting;

namespace LensScanner.EndToEnd.Tests;

/// <summary>The service, with a simulator that goes away for longer than a link is given to reconnect.</summary>
public sealed class OutageTests : IDisposable
{
    private const string Bench = """
        {
          "screen":   { "distance": 100, "u": 0.01 },
          "stage":    { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001, "timeout": 10, "reconnect": 0.1 },
          "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001 },
          "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01, "timeout": 10, "reconnect": 0.1 },
          "scan": { "patience": 200, "settle": 0.1, "backFace": "dead" },
          "simulation": { "instant": true, "seed": 1 }
        }
        """;

    private readonly ScratchFolder _folder = new();
    private readonly HttpClient _client = new(new HttpClientHandler { UseProxy = false });
    private readonly List<Tool> _tools = [];

    [Fact]
    public async Task A_job_waits_for_devices_that_are_gone_when_it_begins_and_for_those_that_go_half_way()
    {
        Assert.SkipUnless(SimulatorHost.HasPtys, "This system has no ptys.");
        _folder.Write("bench.json", Bench);
        var simulator = await SimulateAsync();
        var service = await StartAsync("serve", "--rig", "simulated-rig.json", "--urls", "http://127.0.0.1:0");
        _client.BaseAddress = new((string)JsonNode.Parse(service.Out)!["urls"]![0]!);
        await UntilAsync("/api/rig", rig => rig["devices"]!.AsArray().All(device => device!["identity"] is not null));

        await EndAsync(simulator);
        using var queued = await _client.PostAsync("/api/scans", new StringContent("""{ "points": 60 }"""));
        var scan = queued.Headers.Location!.ToString();
        await UntilAsync(scan, job => job["suspended"] is not null);
        simulator = await SimulateAsync();
        await UntilAsync(scan, job => (int)job["points"]! > 2);

        await EndAsync(simulator);
        await UntilAsync("/api/rig", rig => rig["problems"]!.ToJsonString().Contains("several attempts to reconnect", StringComparison.Ordinal));
        await SimulateAsync();
        using var rival = new Tool(_folder.Root, ["scan", "--rig", "simulated-rig.json", "--data", "elsewhere"]);
        Assert.Equal(2, await rival.ExitAsync());
        Assert.Contains("is in use by", rival.Error, StringComparison.Ordinal);

        var done = await UntilAsync(scan, job => (string?)job["state"] == "completed");
        Assert.Equal(60, (int)done["points"]!);
        Assert.Equal(50, (double)done["radius"]!["value"]!, 4 * (double)done["radius"]!["u"]!);
    }

    public void Dispose()
    {
        _tools.ForEach(tool => tool.Dispose());
        _client.Dispose();
        _folder.Dispose();
    }

    private static Task<int> EndAsync(Tool simulator)
    {
        simulator.Signal("TERM");
        return simulator.ExitAsync();
    }

    private Task<Tool> SimulateAsync() => StartAsync("simulate", "--rig", "bench.json");

    private async Task<Tool> StartAsync(params string[] arguments)
    {
        var tool = new Tool(_folder.Root, [.. arguments, "--json"]);
        _tools.Add(tool);
        await tool.UntilAsync(() => tool.Out.EndsWith("\n}\n", StringComparison.Ordinal));
        return tool;
    }

    private async Task<JsonNode> UntilAsync(string path, Func<JsonNode, bool> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(4));
        for (; ; await Task.Delay(50, deadline.Token))
        {
            var answer = JsonNode.Parse(await _client.GetStringAsync(path, deadline.Token))!;
            Assert.True((string?)answer["state"] != "failed", (string?)answer["reason"]);
            if (condition(answer))
            {
                return answer;
            }
        }
    }
}
