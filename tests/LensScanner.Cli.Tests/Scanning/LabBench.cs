using System.Text.Json.Nodes;

namespace LensScanner.Cli.Tests.Scanning;

/// <summary>A simulated rig that takes no time, with a data folder. Its lens has R = 50 and a dead back, unless it is given another.</summary>
internal sealed class LabBench : IDisposable
{
    public ScratchFolder Folder { get; } = new();

    public string[] Data => ["--data", Folder.PathOf("data")];

    public static double ValueOf(JsonNode? quantity, string key = "value") => (double)quantity![key]!;

    public static IEnumerable<string?> CodesOf(JsonNode? answer) => answer!["warnings"]!.AsArray().Select(warning => (string?)warning!["code"]);

    /// <param name="truth">More keys of the simulation, each with a comma after it.</param>
    /// <param name="settings">More keys of the rig file, likewise.</param>
    public string[] Rig(string truth = "", string settings = "") =>
    [
        "--rig",
        Folder.Write("rig.json", $$"""
            {
              "name": "bench", {{settings}}
              "screen":   { "distance": 100, "u": 0.02 },
              "stage":    { "driver": "grbl", "port": "simulated", "axis": "X", "min": -45, "max": 45, "u": 0.001, "uScale": 2e-5, "timeout": 20 },
              "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -120, "max": 120, "u": 0.001, "uScale": 2e-5 },
              "laser":    { "driver": "grbl", "port": "simulated" },
              "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01, "timeout": 20 },
              "scan": { "from": -10, "to": 10, "points": 12, "settle": 0, "backFace": "dead" },
              "simulation": { {{truth}} "instant": true, "seed": 1 }
            }
            """),
        .. Data,
    ];

    public Task<JsonNode> ScanAsync(string truth = "", string settings = "") =>
        CommandLine.JsonAsync(["scan", "--nominal", "50", "--tolerance", "0.5", .. Rig(truth, settings)]);

    public Task<JsonNode> CalibrateAsync(string truth = "", params string[] more) =>
        CommandLine.JsonAsync(["rig", "calibrate", "--radius", "50", "--u-radius", "0.001", "--points", "30", .. more, .. Rig(truth)]);

    public Task<JsonNode> JsonAsync(params string[] arguments) => CommandLine.JsonAsync([.. arguments, .. Data]);

    public async Task<JsonArray> ListAsync(params string[] filters) => (await JsonAsync(["runs", "list", .. filters]))["runs"]!.AsArray();

    public void Dispose() => Folder.Dispose();
}
