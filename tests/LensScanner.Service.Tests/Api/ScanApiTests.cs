using System.Net;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using static LensScanner.Service.Tests.TestService;

namespace LensScanner.Service.Tests.Api;

public sealed class ScanApiTests
{
    [Fact]
    public async Task A_scan_gives_the_result_its_points_a_report_and_a_table()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAsync();

        await service.AssertWholeAsync(scan);
        var json = (await service.GetAsync(scan)).AsObject();
        Assert.All(["id", "conic", "distance", "centre", "chiSquared", "degreesOfFreedom", "budget"], key => Assert.NotNull(json[key]));
        Assert.Equal(21, (int)json["points"]!);
        Assert.Contains(json["warnings"]!.AsArray(), warning => (string?)warning!["code"] == "simulated");

        // b = h + (d + sag)·tan 2α, with sin α = h/R: at h = 10 that is 10 + 101.0102 × 0.425998.
        var atTen = (await service.GetAsync($"{scan}/points")).AsArray().Single(point => Math.Abs((double)point!["h"]! - 10) < 0.01)!;
        var page = (await service.GetAsync($"{scan}/points?after={(int)atTen["index"]! - 1}&limit=1")).AsArray();
        Assert.Equal(53.030, (double)Assert.Single(page)!["b"]!, 0.03);
        Assert.Contains("SIMULATED", await service.Client.GetStringAsync($"{scan}/report"));
        Assert.Equal(22, (await service.Client.GetStringAsync($"{scan}/export")).Trim().Split('\n').Length);
        var plot = await service.GetAsync($"{scan}/plot");
        Assert.Equal((double)json["radius"]!["value"]!, (double)plot["convergence"]!["radius"]!.AsArray()[^1]!);
        Assert.False(service.Rig.Bench.IsLaserOn);
    }

    [Theory]
    [InlineData(50, 0.2, "pass")]
    [InlineData(51, 0.2, "fail")]
    [InlineData(50.2, 0.2, "undecided")]
    public async Task A_nominal_radius_and_a_tolerance_give_a_verdict(double nominal, double tolerance, string verdict)
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.WaitForAsync(await service.SubmitAsync(new JsonObject { ["nominal"] = nominal, ["tolerance"] = tolerance }.ToJsonString()));

        Assert.Equal(verdict, (string?)scan["verdict"]);
        Assert.Equal(verdict, (string?)(await service.GetAsync("/api/scans"))["scans"]![0]!["verdict"]);
    }

    [Fact]
    public async Task Bad_requests_get_a_problem_that_names_the_cause_and_queue_nothing()
    {
        await using var service = await new TestService().StartAsync();
        (string Body, string Cause)[] refused =
        [
            ("""{ "points": """, "not valid JSON"),
            ("", "JSON object"),
            ("[1]", "JSON object"),
            ("""{ "pionts": 5 }""", "did you mean \"points\""),
            ("""{ "thickness": 6 }""", "t, uT, n, uN"),
            ("""{ "points": "many" }""", "must be a number"),
            ("""{ "points": 5, "points": 6 }""", "given twice"),
            ("""{ "points": 2000000 }""", "1000000"),
            ("""{ "from": 1e999 }""", "too large"),
            ("""{ "to": 99 }""", "outside the stage's travel"),
            ("""{ "model": "cube" }""", "sphere"),
            ("""{ "targetU": 0 }""", "above zero"),
            ("""{ "tolerance": 1 }""", "nominal"),
            ("""{ "guardBand": -1 }""", "guard band"),
            ("""{ "repeats": 0 }""", "from 1 to"),
            ("""{ "interval": -1 }""", "interval"),
            ($$"""{ "lens": "{{new string('x', 201)}}" }""", "at most 200"),
        ];
        foreach (var (body, cause) in refused)
        {
            Assert.Contains(cause, await ProblemAsync(HttpStatusCode.BadRequest, service.TryPostAsync("/api/scans", body)));
        }

        await ProblemAsync(HttpStatusCode.RequestEntityTooLarge, service.TryPostAsync("/api/scans", new string(' ', 17_000)));
        await ProblemAsync(HttpStatusCode.MethodNotAllowed, service.Client.GetAsync("/api/rig/stop"));
        Assert.Contains("whole number", await ProblemAsync(HttpStatusCode.BadRequest, service.Client.GetAsync("/api/scans?limit=x")));
        foreach (var path in new[] { "/nothing", "/api/scans/7", "/api/scans/7/points", "/api/scans/7/events", "/api/scans/7/export", "/api/monitors/7" })
        {
            await ProblemAsync(HttpStatusCode.NotFound, service.Client.GetAsync(path));
        }

        await ProblemAsync(HttpStatusCode.NotFound, service.TryPostAsync("/api/scans/7/pause"));
        Assert.Empty((await service.GetAsync("/api/scans"))["scans"]!.AsArray());
    }

    [Fact]
    public async Task Events_go_on_from_the_last_id_across_a_restart_and_end_with_the_scan()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAndHoldAsync();
        var before = await Events(service, scan, lastId: null).TakeWhile(item => item.EventType == "point").ToListAsync();

        await service.RestartAsync();
        var after = await Events(service, scan, before[^1].EventId).ToListAsync();

        Assert.Equal(6, before.Count);
        var points = before.Concat(after).Where(item => item.EventType == "point");
        Assert.Equal(Enumerable.Range(0, 21), points.Select(item => (int)JsonNode.Parse(item.Data)!["index"]!));
        Assert.Equal("completed", (string?)JsonNode.Parse(after[^1].Data)!["state"]);
    }

    [Fact]
    public async Task A_client_that_reads_nothing_holds_up_no_scan_and_loses_no_point()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAsync("""{ "points": 1200 }""");
        using var idle = await service.Client.GetAsync($"{scan}/events", HttpCompletionOption.ResponseHeadersRead);

        await service.WaitForAsync(scan);

        Assert.Equal(1200, await SseParser.Create(await idle.Content.ReadAsStreamAsync()).EnumerateAsync().CountAsync(item => item.EventType == "point"));
        Assert.Equal(1200, (await service.GetAsync($"{scan}/points")).AsArray().Count);
    }

    [Fact]
    public async Task A_recording_is_a_job_whose_samples_can_be_watched_and_which_cancelling_completes()
    {
        await using var service = await new TestService().StartAsync();
        var recording = await service.SubmitAsync("""{ "lens": "eye", "rate": 100 }""", "monitors");
        var scan = await service.SubmitAsync();

        var samples = await Events(service, recording, lastId: null).Where(item => item.EventType == "sample").Take(20).ToListAsync();
        Assert.Equal("monitoring", await service.ValueAsync("/api/rig"));
        Assert.Equal("paused", (string?)(await service.PostAsync($"{recording}/pause"))["state"]);
        Assert.Equal("completed", (string?)(await service.PostAsync($"{recording}/cancel"))["state"]);

        Assert.Equal(50, samples.Average(item => (double)JsonNode.Parse(item.Data)!["radius"]!["value"]!), 0.05);
        Assert.StartsWith("t [s],R [mm]", await service.Client.GetStringAsync($"{recording}/export"));
        Assert.Contains("eye", await service.Client.GetStringAsync($"{recording}/report"));
        await service.AssertWholeAsync(scan);
    }

    [Fact]
    public async Task Health_metrics_and_the_description_tell_of_the_service()
    {
        await using var service = await new TestService().StartAsync();
        await service.WaitForAsync(await service.SubmitAsync());

        Assert.Equal("healthy", await service.ValueAsync("/health", "status"));
        Assert.Contains("lensscanner_points_total{rig=\"Test bench\"} 21\n", await service.Client.GetStringAsync("/metrics"));
        Assert.Empty((await service.GetAsync("/api/sensors"))["sensors"]!.AsArray());

        // Every route is in the manual, where those of a recording are given as a scan's.
        var manual = await File.ReadAllTextAsync(Checkout.PathOf("docs/api.md"));
        var paths = (await service.GetAsync("/openapi.json"))["paths"]!.AsObject();
        Assert.NotNull(paths["/api/scans"]!["post"]!["requestBody"]!["content"]!["application/json"]!["schema"]!["properties"]!["targetU"]);
        Assert.All(paths, path =>
            Assert.Contains(path.Key.Contains("}/") ? path.Key[(path.Key.IndexOf("}/", StringComparison.Ordinal) + 1)..] : path.Key, manual));
    }

    private static async IAsyncEnumerable<SseItem<string>> Events(TestService service, string job, string? lastId)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{job}/events");
        request.Headers.Add("Last-Event-ID", lastId ?? "");
        using var response = await service.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        Assert.Equal("text/event-stream", response.Content.Headers.ContentType?.MediaType);
        await foreach (var item in SseParser.Create(await response.Content.ReadAsStreamAsync()).EnumerateAsync())
        {
            yield return item;
        }
    }
}
