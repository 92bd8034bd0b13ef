using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace LensScanner.Cli.Tests.Compatibility;

/// <summary>Every route still takes the keys that a release took, and gives every key that it gave.</summary>
public sealed partial class ReleasedRouteTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly AnswerKeys _keys = new();
    private HttpClient _client = null!;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_routes_keep_their_keys()
    {
        await using var service = await ServeInProcess.StartAsync("--rig", _folder.Write("rig.json", CompatibilityRig.Text), "--data", _folder.PathOf("data"));
        _client = service.Client;
        _keys.Add("serve", service.Announcement);
        await ScanAsync();

        // Before a recording, whose length depends on the machine, has drawn on the simulator's noise.
        await CertifyAsync();
        await RecordAsync();
        await AlignAsync();
        await MeasureFlowAsync();
        await GetAsync("/health");
        await PostAsync("/api/session");
        _keys.Add("a problem", JsonNode.Parse(await (await _client.GetAsync("/api/scans/7")).Content.ReadAsStringAsync())!);
        _keys.AssertNoneIsLost("route-keys.tsv");
    }

    [GeneratedRegex(@"(m?\d{8}|SIM-\d{4})-\d+")]
    private static partial Regex Id();

    private async Task ScanAsync()
    {
        await PostAsync("/api/rig/stop");
        const string Request = """
            { "lens": "one", "from": -10, "to": 10, "points": 10, "model": "conic", "place": 0, "vertexShift": 0, "uVertexShift": 0.001,
              "uncalibrated": true, "nominal": 50, "tolerance": 0.5, "guardBand": 1, "repeats": 1, "interval": 0 }
            """;
        var scan = $"/api/scans/{(await PostAsync("/api/scans", Request))["id"]}";
        await GetAsync(scan);
        await GetAsync("/api/queue");
        await PostAsync($"{scan}/pause");
        await PostAsync($"{scan}/resume");
        await PostAsync($"/api/scans/{(await PostAsync("/api/scans", """{ "targetU": 0.01 }"""))["id"]}/cancel");
        await PostAsync("/api/rig/resume");
        await WaitForAsync(scan, job => (string?)job["state"] == "completed");
        await GetAsync("/api/scans");
        await GetAsync($"{scan}/points");
        await GetAsync($"{scan}/plot");
        await ReadEventsAsync(scan);
    }

    private async Task RecordAsync()
    {
        const string Request = """{ "lens": "eye", "at": 3, "rate": 50, "uPlace": 1, "conic": 0 }""";
        var recording = $"/api/monitors/{(await PostAsync("/api/monitors", Request))["id"]}";
        await WaitForAsync($"{recording}/state", job => (int)job["sampleCount"]! > 2);
        await GetAsync("/api/rig");
        await PostAsync($"{recording}/pause");
        await PostAsync("/api/rig/stop");
        await PostAsync($"{recording}/resume");
        await PostAsync($"{recording}/cancel");
        await PostAsync("/api/rig/resume");
        await GetAsync(recording);
        await GetAsync("/api/monitors");
        await GetAsync($"{recording}/samples");
        await ReadEventsAsync(recording);
    }

    private async Task AlignAsync()
    {
        await PostAsync("/api/rig/jog", """{ "axis": "stage", "to": 0 }""");
        await PostAsync("/api/rig/jog", """{ "axis": "carriage", "to": 0 }""");
        await PostAsync("/api/rig/laser", """{ "on": true, "seconds": 300 }""");
        await WaitForAsync("/api/rig", rig => rig["devices"]!.AsArray().Any(device => device!["spot"]?["x"] is not null));
        await PostAsync("/api/rig/laser", """{ "on": false }""");
    }

    private async Task CertifyAsync()
    {
        const string Details = """
            { "thickness": 6, "uThickness": 0.01, "index": 1.5, "uIndex": 0.0001, "nominal": 15.4, "tolerance": 0.1, "item": "a lens", "customer": "someone" }
            """;
        await PostAsync($"/api/certifications/{(await PostAsync("/api/certifications"))["id"]}/cancel");
        var job = $"/api/certifications/{(await PostAsync("/api/certifications", """{ "lens": "two", "from": -10, "to": 10, "points": 10 }"""))["id"]}";
        await WaitForAsync(job, step => (string?)step["step"] == "turn");
        await PostAsync($"{job}/back");
        await WaitForAsync(job, step => (string?)step["step"] == "details");
        await PostAsync($"{job}/assess", Details);
        var number = (await PostAsync($"{job}/issue", Details))["certificate"];
        await GetAsync("/api/certifications");
        await GetAsync("/api/certificates");
        await GetAsync($"/api/certificates/{number}");
    }

    private async Task MeasureFlowAsync()
    {
        await WaitForAsync("/api/sensors", sensors => sensors["flow"] is not null);
        await GetAsync("/api/flow?limit=5");
        await PostAsync("/api/flow/reset");
        await PostAsync("/api/flow/captures", """{ "reference": 0.4, "seconds": 1 }""");
        await GetAsync("/api/flow/captures");
        await NoteAsync(HttpMethod.Delete, "/api/flow/captures");
    }

    private async Task ReadEventsAsync(string job)
    {
        await foreach (var item in SseParser.Create(await _client.GetStreamAsync($"{job}/events")).EnumerateAsync())
        {
            _keys.Add($"{Id().Replace(job, "{id}")}/events {item.EventType}", JsonNode.Parse(item.Data)!);
        }
    }

    /// <summary>Only the last answer is noted, as those before it depend on how fast the machine is.</summary>
    private async Task WaitForAsync(string path, Func<JsonNode, bool> condition)
    {
        using var deadline = new CancellationTokenSource(ServeInProcess.Deadline);
        JsonNode answer;
        while (!condition(answer = JsonNode.Parse(await _client.GetStringAsync(path))!))
        {
            await Task.Delay(20, deadline.Token);
        }

        _keys.Add(NameOf(HttpMethod.Get, path), answer);
    }

    private static string NameOf(HttpMethod method, string path) => $"{method} {Id().Replace(path.Split('?')[0], "{id}")}";

    private Task<JsonNode> GetAsync(string path) => NoteAsync(HttpMethod.Get, path);

    private Task<JsonNode> PostAsync(string path, string body = "{}") => NoteAsync(HttpMethod.Post, path, body);

    private async Task<JsonNode> NoteAsync(HttpMethod method, string path, string? body = null)
    {
        using var request = new HttpRequestMessage(method, path) { Content = body is null ? null : new StringContent(body) };
        using var response = await _client.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{method} {path}: {text}");
        return _keys.Add(NameOf(method, path), JsonNode.Parse(text)!);
    }
}
