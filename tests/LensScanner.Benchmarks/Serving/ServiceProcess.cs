using System.Diagnostics;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;

namespace LensScanner.Benchmarks.Serving;

/// <summary><c>lensscanner serve</c> as a process of its own, on a free port of loopback. Disposing it is SIGKILL.</summary>
internal sealed class ServiceProcess : IDisposable
{
    private readonly Process _process;

    public ServiceProcess(string folder, int seed)
    {
        string[] arguments = ["serve", "--json", "--urls", "http://127.0.0.1:0", "--rig", "rig.json", "--data", ".", "--seed", $"{seed}"];
        _process = Process.Start(new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "lensscanner"), arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        _process.BeginErrorReadLine();
    }

    public HttpClient Client { get; } = new(new HttpClientHandler { UseProxy = false }) { Timeout = TimeSpan.FromMinutes(5) };

    public double ResidentMegabytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64 / 1e6;
        }
    }

    /// <summary>A new folder with the default rig, drivers and sensors included, but with a dead back, no settling and faster axes.</summary>
    public static string NewFolder(bool movesTakeTime)
    {
        var rig = JsonNode.Parse(Cli.Rigs.RigTemplates.Text(Cli.Rigs.RigTemplates.DefaultName),
            documentOptions: new() { CommentHandling = System.Text.Json.JsonCommentHandling.Skip })!;
        rig["scan"]!["settle"] = 0;
        rig["scan"]!["backFace"] = "dead";
        rig["simulation"]!["lens"]!.AsObject().Remove("finish");
        rig["simulation"]!["speedUp"] = 50;
        rig["simulation"]!["instant"] = !movesTakeTime;
        var folder = Directory.CreateTempSubdirectory("lensscanner-study-").FullName;
        File.WriteAllText(Path.Combine(folder, "rig.json"), rig.ToJsonString());
        return folder;
    }

    public async Task ListeningAsync()
    {
        var text = "";
        while (!text.EndsWith('}'))
        {
            text += await _process.StandardOutput.ReadLineAsync() ?? throw new IOException("The service ended before it listened.");
        }

        Client.BaseAddress = new((string)JsonNode.Parse(text)!["urls"]![0]!);
    }

    public async Task<JsonNode> GetAsync(string path) => JsonNode.Parse(await Client.GetStringAsync(path))!;

    /// <returns>The scan's path.</returns>
    public async Task<string> SubmitAsync(int points, int repeats = 1)
    {
        using var response = await Client.PostAsync("/api/scans", new StringContent($$"""{ "points": {{points}}, "repeats": {{repeats}} }"""));
        return response.EnsureSuccessStatusCode().Headers.Location!.ToString();
    }

    /// <summary>A scan's points as they come, until it ends.</summary>
    public async IAsyncEnumerable<SseItem<string>> PointsAsync(string scan, int after = -1)
    {
        await using var stream = await Client.GetStreamAsync($"{scan}/events?after={after}");
        await foreach (var item in SseParser.Create(stream).EnumerateAsync().Where(item => item.EventType == "point"))
        {
            yield return item;
        }
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
        Client.Dispose();
    }
}
