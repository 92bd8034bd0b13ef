using System.Text.Json.Nodes;

namespace LensScanner.EndToEnd.Tests;

public sealed class ServeTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_scan_outlasts_kills_and_a_polite_end_with_each_point_once()
    {
        const int Points = 61;
        var random = new Random(5);
        var seen = new HashSet<string>();
        var scan = "";
        var withDeadBack = File.ReadAllText(Checkout.PathOf("config/simulated.json")).Replace(", \"finish\": \"bare\"", "", StringComparison.Ordinal);
        string[] rig = ["--rig", _folder.Write("rig.json", withDeadBack)];
        foreach (var signal in new[] { "KILL", "KILL", "TERM", "KILL" })
        {
            using var served = await ServeAsync(rig);
            scan = scan.Length > 0 ? scan
                : $"/api/scans/{(await served.PostAsync("/api/scans", $$"""{ "from": -9, "to": 9, "points": {{Points}}, "backFace": "dead" }"""))["id"]}";
            var enough = Math.Min(seen.Count + random.Next(1, 8), Points);
            await served.UntilAsync($"{scan}/points", points =>
            {
                seen.UnionWith(points.AsArray().Select(point => point!.ToJsonString()));
                return seen.Count >= enough;
            });
            served.Tool.Signal(signal);
            Assert.Equal(signal == "TERM", await served.Tool.ExitAsync() == 0);
        }

        using var last = await ServeAsync(rig);
        var result = await last.UntilAsync(scan, json => (string?)json["state"] is not ("queued" or "running"));
        var stored = (await last.GetAsync($"{scan}/points")).AsArray();

        Assert.Equal("completed", (string?)result["state"]);
        Assert.Equal(Enumerable.Range(-30, Points), stored.Select(point => (int)Math.Round((double)point!["h"]! / 0.3)).Order());
        Assert.Superset(seen, stored.Select(point => point!.ToJsonString()).ToHashSet());
        Assert.Equal(50, (double)result["radius"]!["value"]!, 2 * (double)result["radius"]!["U"]!);
        Assert.Equal((double)result["radius"]!["value"]!, (double)(await Tool.JsonAsync(_folder.Root, "runs", "show", "last"))["radius"]!["value"]!);
    }

    [Fact]
    public async Task A_second_process_is_told_who_has_the_rig_until_that_one_dies()
    {
        using var served = await ServeAsync();
        using var second = new Tool(_folder.Root, ["scan"]);

        Assert.Equal(2, await second.ExitAsync());
        Assert.Matches(@"in use by process \d+ \(`lensscanner serve .*`\) since 20", second.Error);
        served.Tool.Signal("KILL");
        await served.Tool.ExitAsync();
        Assert.Equal("completed", (string?)(await Tool.JsonAsync(_folder.Root, "scan", "--points", "5"))["state"]);
    }

    [Fact]
    public async Task A_real_port_is_claimed_by_any_of_its_names_whatever_the_data_folder()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Ports have no other names there.");
        File.CreateSymbolicLink(_folder.PathOf("by-id"), "ttyUnplugged");
        using var served = await ServeAsync("--rig", RigOn("ttyUnplugged"));
        using var second = new Tool(_folder.Root, ["scan", "--rig", RigOn("by-id"), "--data", "elsewhere"]);

        Assert.Equal(2, await second.ExitAsync());
        Assert.Contains("by-id is in use by process", second.Error);
        var health = await served.UntilAsync("/health", json => (string?)json["status"] != "healthy");
        Assert.Equal("degraded", (string?)health["status"]);
        Assert.Contains("ttyUnplugged", (string?)health["problems"]![0]);

        string RigOn(string port) => _folder.Write($"{port}.json", $$"""
            {
              "screen": { "distance": 100 },
              "stage": { "driver": "grbl", "port": "{{_folder.PathOf(port)}}", "axis": "X", "min": -15, "max": 15 },
              "detector": { "driver": "conex-psd", "port": "simulated" }
            }
            """);
    }

    [Fact]
    public async Task The_default_rig_has_a_live_flow_that_can_be_captured_and_exported()
    {
        using var served = await ServeAsync();

        var point = await served.PostAsync("/api/flow/captures", """{ "reference": 0.3, "seconds": 0.5 }""");
        var now = await served.UntilAsync("/api/sensors", json => (double?)json["flow"]?["value"] < 0.35);

        Assert.Equal(3, point["readings"]!.AsArray().Count);
        Assert.Equal(0.3, (double)now["flow"]!["value"]!, 0.01);
        Assert.True((bool)now["simulated"]!);
        Assert.EndsWith(",0.3\n", await served.Client.GetStringAsync("/api/flow/captures/export"));
        Assert.StartsWith("# SIMULATED", await served.Client.GetStringAsync("/api/flow/export"));
        Assert.NotEmpty((await served.GetAsync("/api/flow"))["samples"]!.AsArray());
        Assert.Contains("lensscanner_flow_cubic_metres_per_second{part=\"value\"", await served.Client.GetStringAsync("/metrics"));
        Assert.True((DateTimeOffset)(await served.PostAsync("/api/flow/reset", ""))["since"]! > (DateTimeOffset)now["since"]!);
    }

    [Fact]
    public async Task A_camera_shows_its_picture_and_the_token_stays_out_of_the_logs()
    {
        const string Token = "a-token-for-the-tests";
        using var served = await ServeAsync(
            "--rig", Checkout.PathOf("config/simulated-camera.json"), "--token-file", _folder.Write("token", Token + "\n"), "--verbose");
        Assert.Equal(System.Net.HttpStatusCode.Unauthorized, (await served.Client.GetAsync("/api/rig/camera")).StatusCode);
        served.Client.DefaultRequestHeaders.Authorization = new("Bearer", Token);

        await served.PostAsync("/api/rig/jog", """{ "to": 6 }""");
        await served.PostAsync("/api/rig/laser", """{ "on": true }""");
        await served.UntilAsync("/api/rig", rig => (string?)rig["devices"]![1]!["spot"]?["state"] == "good");
        var closeUp = Documents.Images.ImageFile.Decode(await served.Client.GetByteArrayAsync("/api/rig/camera?zoom=true"), "the picture");

        Assert.True(closeUp.Row(closeUp.Height / 2)[closeUp.Width / 2] > closeUp.Pixels[0] + (closeUp.FullScale / 6));
        Assert.DoesNotContain(Token, served.Tool.Out + served.Tool.Error);
    }

    [Fact]
    public async Task A_camera_is_calibrated_again_while_the_service_runs_and_later_scans_use_that()
    {
        const string Route = "/api/rig/camera/calibration";
        const string Scan = """{ "from": -10, "to": 10, "points": 4, "backFace": "dead" }""";
        var rig = _folder.Write("rig.json", """
            {
              "screen":   { "distance": 100 },
              "stage":    { "driver": "grbl", "port": "simulated", "min": -15, "max": 15, "timeout": 30 },
              "laser":    { "driver": "grbl", "port": "simulated", "timeout": 30 },
              "detector": { "driver": "camera", "port": "simulated", "calibration": "camera.json", "u": 0.002, "timeout": 30 },
              "scan":     { "settle": 0, "readings": 1 },
              "simulation": { "instant": true }
            }
            """);

        // The target's true pitch is 10 mm, so this first calibration makes every b too large by 1 %.
        await Tool.JsonAsync(_folder.Root, "camera", "calibrate", "--rig", rig, "--pitch", "10.1");
        var old = File.ReadAllText(_folder.PathOf("camera.json"));
        using var served = await ServeAsync("--rig", rig);
        await served.PostAsync("/api/rig/laser", """{ "on": true }""");

        var answer = await served.PostAsync(Route, """{ "pitch": 10 }""");

        Assert.Equal(10 / 10.1 - 1, (double)answer["change"]!["scale"]!, 1e-4);
        Assert.Equal(old, File.ReadAllText((string)answer["previous"]!));
        Assert.Equal(10, (double)(await served.GetAsync(Route))["pitch"]!);
        Assert.Null((await served.GetAsync("/api/rig"))["laserOffIn"]);

        var id = (string)(await served.PostAsync("/api/scans", Scan))["id"]!;
        var scan = await served.UntilAsync($"/api/scans/{id}", json => (string?)json["state"] is not ("queued" or "running"));
        Assert.Equal(50, (double)scan["radius"]!["value"]!, 0.02);
        using (var store = new Acquisition.Storage.RunStore(Path.Combine(_folder.Root, "lensscanner-data")))
        {
            Assert.Equal(Devices.Rigs.RigFile.Load(rig).Settings.Detector.CalibrationDigest, store.Get(id).ReadRig().Detector.CalibrationDigest);
        }

        await served.PostAsync("/api/scans", Scan.Replace("{", """{ "repeats": 2, "interval": 3600,""", StringComparison.Ordinal));
        using var refused = await served.Client.PostAsync(Route, new StringContent("{}"));
        Assert.Equal(System.Net.HttpStatusCode.Conflict, refused.StatusCode);
    }

    private async Task<Served> ServeAsync(params string[] options)
    {
        var tool = new Tool(_folder.Root, ["serve", "--urls", "http://127.0.0.1:0", "--json", .. options]);
        try
        {
            await tool.UntilAsync(() => tool.Out.EndsWith("}\n", StringComparison.Ordinal));
            return new(tool, new(new HttpClientHandler { UseProxy = false }) { BaseAddress = new((string)JsonNode.Parse(tool.Out)!["urls"]![0]!) });
        }
        catch
        {
            tool.Dispose();
            throw;
        }
    }

    private sealed record Served(Tool Tool, HttpClient Client) : IDisposable
    {
        public async Task<JsonNode> GetAsync(string path) => JsonNode.Parse(await Client.GetStringAsync(path))!;

        public async Task<JsonNode> PostAsync(string path, string body)
        {
            using var response = await Client.PostAsync(path, new StringContent(body));
            var text = await response.Content.ReadAsStringAsync();
            Assert.True(response.IsSuccessStatusCode, text);
            return JsonNode.Parse(text)!;
        }

        public async Task<JsonNode> UntilAsync(string path, Func<JsonNode, bool> condition)
        {
            using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(4));
            for (; ; await Task.Delay(20, deadline.Token))
            {
                if (await GetAsync(path) is var json && condition(json))
                {
                    return json;
                }
            }
        }

        public void Dispose()
        {
            Client.Dispose();
            Tool.Dispose();
        }
    }
}
