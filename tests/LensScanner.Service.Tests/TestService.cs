using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Service.Hosting;
using LensScanner.Simulation;

namespace LensScanner.Service.Tests;

/// <summary>The service on a free port of loopback, with a rig that takes no time. Its lens has R = 50 in front and 100 behind.</summary>
internal sealed class TestService : IAsyncDisposable
{
    /// <summary>From 0 to 10 mm in steps of 1 and then the other side, so a barrier at 5.5 leaves six points taken.</summary>
    public const string Plan = """{ "from": -10, "to": 10, "points": 21 }""";

    private const string RigText = """
        {
          "screen": { "distance": 100, "u": 0.02 },
          "stage": { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001 },
          "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001 },
          "laser": { "driver": "grbl", "port": "simulated" },
          "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01 },
          "scan": { "settle": 0, "backFace": "dead" },
          "simulation": { "lens": { "radius": 50, "aperture": 26, "back": { "radius": -100 } } }
        }
        """;

    /// <summary>Only a hang takes this long.</summary>
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(2);

    private readonly ScratchFolder _folder = new();
    private CancellationTokenSource _ending = new();
    private Task _running = Task.CompletedTask;
    private int _starts;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public string? Token { get; init; }

    public TimeSpan RecoveryTimeout { get; init; } = Deadline;

    /// <summary>The barrier of the rig at the next start.</summary>
    public double Barrier { get; set; } = double.PositiveInfinity;

    /// <summary>The name of the rig at the next start.</summary>
    public string RigName { get; set; } = "Test bench";

    /// <summary>The rig file at the next start.</summary>
    public string RigFileText { get; set; } = RigText;

    /// <summary>What the operator puts on the bench before each job, in place of the rig file's lens.</summary>
    public IReadOnlyList<LensTruth>? Mounted { get; set; }

    /// <summary>The flow meter at the next start, which its test starts and disposes of.</summary>
    public FlowMeter? Meter { get; set; }

    public string Folder => _folder.Root;

    public string Url { get; private set; } = "http://127.0.0.1:0";

    public SteppedRig Rig { get; private set; } = null!;

    public RigEngine Engine { get; private set; } = null!;

    public HttpClient Client { get; private set; } = null!;

    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        for (var watch = Stopwatch.StartNew(); !await condition(); await Task.Delay(20))
        {
            Assert.True(watch.Elapsed < Deadline, "The wait was in vain.");
        }
    }

    public static Task UntilAsync(Func<bool> condition) => UntilAsync(() => Task.FromResult(condition()));

    /// <summary>Expects RFC 9457 problem details, and returns their sentence.</summary>
    public static async Task<string> ProblemAsync(HttpStatusCode status, Task<HttpResponseMessage> request)
    {
        using var response = await request;
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(status == response.StatusCode, text);
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        var problem = JsonNode.Parse(text)!;
        Assert.Equal((int)status, (int)problem["status"]!);
        Assert.NotEmpty((string)problem["title"]!);
        return (string)problem["detail"]!;
    }

    /// <param name="samePort">For a page that is to find it again.</param>
    public async Task<TestService> StartAsync(bool samePort = false)
    {
        var file = RigFile.Parse(RigFileText, "the test rig");
        var truth = BenchTruth.From(file);
        Rig = new SteppedRig(new InstantRig(file.Settings with { Name = RigName }, truth, seed: ++_starts)) { Barrier = Barrier };
        var context = new RigContext(Rig, Clock, Serilog.Core.Logger.None) { RecoveryTimeout = RecoveryTimeout, ResumeDelay = TimeSpan.Zero };
        Engine = new RigEngine(context, new JobStore(Folder), new(JobOrigin.Queue)
        {
            MountLens = side => Rig.Bench.Mount(Mounted ?? [side == LensSide.Back ? truth.Lens.TurnedRound() : truth.Lens]),
        });
        var listening = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        var access = new Access(samePort ? Url : "http://127.0.0.1:0", Token);
        _running = Task.Run(() => ServiceHost.RunAsync(new(Engine, context.Log) { Meter = Meter }, access, urls => listening.SetResult(urls[0]), _ending.Token));
        await await Task.WhenAny(_running, listening.Task);
        Client = new HttpClient(new HttpClientHandler { UseProxy = false, UseCookies = false }) { BaseAddress = new(Url = await listening.Task) };
        return this;
    }

    public async Task StopAsync()
    {
        await _ending.CancelAsync();
        await _running.WaitAsync(Deadline);
        Engine.Dispose();
        Engine.Store.Dispose();
        Client.Dispose();
        _ending.Dispose();
        _ending = new();
    }

    public async Task RestartAsync()
    {
        await StopAsync();
        await StartAsync();
    }

    public Task<HttpResponseMessage> TryPostAsync(string path, string body = "{}") => Client.PostAsync(path, new StringContent(body));

    public Task<JsonNode> PostAsync(string path, string body = "{}") => JsonAsync(TryPostAsync(path, body));

    public Task<JsonNode> GetAsync(string path) => JsonAsync(Client.GetAsync(path));

    /// <returns>The job's path.</returns>
    public async Task<string> SubmitAsync(string body = Plan, string kind = "scans") => $"/api/{kind}/{(await PostAsync($"/api/{kind}", body))["id"]}";

    /// <summary>Queues the usual plan, and waits until it stands at the barrier with six points stored.</summary>
    public async Task<string> SubmitAndHoldAsync()
    {
        Rig.Barrier = 5.5;
        var scan = await SubmitAsync();
        await UntilAsync(async () => Rig.IsWaiting && (int)(await GetAsync(scan))["points"]! == 6);
        return scan;
    }

    public async Task<string> ValueAsync(string path, string key = "state") => $"{(await GetAsync(path))[key]}";

    public async Task<JsonNode> WaitForAsync(string path, string value = "completed", string key = "state")
    {
        await UntilAsync(async () => await ValueAsync(path, key) == value);
        return await GetAsync(path);
    }

    /// <summary>Asserts that a scan of the usual plan completes with each of its points once, and the true radius.</summary>
    public async Task AssertWholeAsync(string scan)
    {
        var radius = (await WaitForAsync(scan))["radius"]!;
        var points = (await GetAsync($"{scan}/points")).AsArray();
        Assert.Equal(Enumerable.Range(-10, 21), points.Select(point => (int)Math.Round((double)point!["h"]!)).Order());
        Assert.Equal(50, (double)radius["value"]!, (double)radius["U"]!);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _ending.Dispose();
        _folder.Dispose();
    }

    private static async Task<JsonNode> JsonAsync(Task<HttpResponseMessage> request)
    {
        using var response = await request;
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonNode.Parse(text)!;
    }
}
