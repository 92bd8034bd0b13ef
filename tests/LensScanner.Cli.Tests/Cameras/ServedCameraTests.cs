using System.Text.Json.Nodes;
using LensScanner.Cli.Cameras;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Hosting;

namespace LensScanner.Cli.Tests.Cameras;

/// <summary>The HTTP driver against the simulator's own server, on the loopback address.</summary>
public sealed class ServedCameraTests : IDisposable
{
    private const string Rig = """
        {
          "screen":   { "distance": 100 },
          "stage":    { "driver": "grbl", "port": "simulated", "min": -15, "max": 15, "timeout": 30 },
          "laser":    { "driver": "grbl", "port": "simulated", "timeout": 30 },
          "detector": { "driver": "camera", "port": "simulated", "u": 0.01, "timeout": 30 },
          "simulation": { "lens": { "radius": 50, "finish": "bare", "centre": -5 } }
        }
        """;

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("/snapshot", "snapshots")]
    [InlineData("/stream", "a stream")]
    public async Task Doctor_finds_both_faces_of_a_bare_lens(string path, string kind)
    {
        var file = RigFile.Load(_folder.Write("bench.json", Rig));
        using var host = SimulatorHost.OnLoopback(new VirtualBench(file.Settings, BenchTruth.From(file), TimeProvider.System, seed: 1));
        using var calibrations = new HostedCalibrations(host.Settings, _folder.PathOf("rig.json"));
        var text = RigFile.ToJson(calibrations.Settings).Replace("/snapshot", path, StringComparison.Ordinal);

        var json = await CommandLine.JsonAsync("doctor", "--rig", _folder.Write("rig.json", text), "--data", _folder.Root);

        Assert.True((bool)json["ok"]! && (bool)json["simulated"]!, json.ToJsonString());
        Assert.Contains($"HTTP camera, {kind}", Said(json, "detector"), StringComparison.Ordinal);

        // Glass of index 1.52 passes 96 % each way, so the back face's spot has 92 % of the light.
        Assert.Matches("A second spot, at x = -.* has (8[89]|9[0-6]) % of its light", Said(json, "beam"));
    }

    [Theory]
    [InlineData("\"port\": \"http://user:word@camera.invalid/\"", "must not hold a name or password")]
    [InlineData("\"port\": \"rtsp://camera.invalid/\"", "http:// or https://")]
    [InlineData("\"port\": \"http://\"", "not a valid address")]
    [InlineData("\"port\": \"http://camera.invalid/\", \"format\": \"GREY\"", "cannot be chosen over HTTP")]
    [InlineData("\"port\": \"http://camera.invalid/\", \"exposure\": 0.01", "needs the field {exposure}")]
    [InlineData("\"port\": \"simulated\", \"format\": \"H264\"", "must be one of Y12")]
    public void A_camera_that_cannot_be_used_is_refused_in_the_rig_file(string keys, string cause)
    {
        var path = _folder.Write("rig.json", Rig.Replace("\"camera\", \"port\": \"simulated\"", $"\"camera\", {keys}", StringComparison.Ordinal));

        Assert.Contains(cause, Assert.Throws<RigFileException>(() => RigFile.Load(path)).Message, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private static string Said(JsonNode json, string subject) =>
        (string)json["checks"]!.AsArray().Single(check => (string?)check!["subject"] == subject)!["message"]!;
}
