using System.Text.Json.Nodes;
using LensScanner.Simulation.Hosting;

namespace LensScanner.EndToEnd.Tests;

/// <summary>One process simulates, and others use its ports.</summary>
public sealed class SimulateTests : IDisposable
{
    private const string CameraAndGpio = """
        {
          "screen":   { "distance": 100, "u": 0.01 },
          "stage":    { "driver": "zaber", "port": "simulated", "countsPerMm": 6400, "min": -15, "max": 15, "u": 0.001, "timeout": 30 },
          "detector": { "driver": "camera", "port": "simulated", "calibration": "absent.json", "u": 0.01, "timeout": 30 },
          "laser":    { "driver": "gpio", "port": "simulated", "pin": 17, "timeout": 30 },
          "simulation": { "lens": { "radius": -80, "ghost": 0.5 }, "instant": true }
        }
        """;

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_scan_through_its_ports_is_labelled_simulated_even_if_the_rig_file_does_not_say_so(bool overTcp)
    {
        Assert.SkipUnless(overTcp || SimulatorHost.HasPtys, "This system has no ptys.");
        _folder.Write("bench.json", CameraAndGpio);
        string[] arguments = ["simulate", "--rig", "bench.json", "--seed", "1", "--json"];
        using var simulator = new Tool(_folder.Root, overTcp ? [.. arguments, "--tcp"] : arguments);
        await simulator.UntilAsync(() => simulator.Out.EndsWith("\n}\n", StringComparison.Ordinal));
        var hosted = JsonNode.Parse(simulator.Out)!;
        var text = File.ReadAllText((string)hosted["rig"]!);
        Assert.Equal("stand-in", (string?)Assert.Single(hosted["warnings"]!.AsArray())!["code"]);
        Assert.Contains("http://127.0.0.1:", text, StringComparison.Ordinal);
        Assert.DoesNotContain("radius", text, StringComparison.Ordinal);
        Assert.Contains("\"simulated\": true,", text, StringComparison.Ordinal);
        _folder.Write("unmarked.json", text.Replace("\"simulated\": true,", "", StringComparison.Ordinal));

        var scan = await Tool.JsonAsync(_folder.Root, "scan", "--rig", "unmarked.json", "--points", "8");
        var lens = await Tool.JsonAsync(
            _folder.Root, "power", "--scan1", (string)scan["id"]!, "--r2", "flat", "--t", "3", "--u-t", "0.01", "--glass", "N-BK7", "--certificate");

        Assert.Equal(-80, (double)scan["radius"]!["value"]!, 4 * (double)scan["radius"]!["u"]!);
        Assert.True((bool)scan["simulated"]!);
        var pages = Directory.GetFiles(_folder.Root, "*.html", SearchOption.AllDirectories);
        Assert.True(pages.Length >= 2, lens.ToJsonString());
        Assert.All(pages, page => Assert.Contains("SIMULATED", File.ReadAllText(page), StringComparison.Ordinal));

        simulator.Signal("TERM");
        Assert.Equal(0, await simulator.ExitAsync());
        Assert.False(Path.Exists((string)hosted["rig"]!) || Path.Exists((string)hosted["devices"]![0]!["port"]!));
        Assert.Empty(Directory.GetFiles(_folder.Root, "simulated-rig.*"));
    }

    [Fact]
    public async Task It_overwrites_neither_a_rig_file_nor_a_copy_that_may_have_been_edited()
    {
        _folder.Write("mine.json", CameraAndGpio);
        await Tool.JsonAsync(_folder.Root, "simulate", "--rig", "mine.json", "--save", "copy.json", "--in-process");
        await Tool.JsonAsync(_folder.Root, "simulate", "--rig", "mine.json", "--save", "copy.json", "--in-process");
        foreach (var name in new[] { "mine.json", "copy.json" })
        {
            using var refused = new Tool(_folder.Root, ["simulate", "--save", name]);

            Assert.Equal(1, await refused.ExitAsync());
            Assert.Contains("\"camera\"", File.ReadAllText(_folder.PathOf(name)), StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_rig_file_that_is_not_there_yet_is_written_for_the_default_rig()
    {
        using var simulator = new Tool(_folder.Root, ["simulate", "--rig", "new.json", "--tcp"]);

        await simulator.UntilAsync(() => File.Exists(_folder.PathOf("new.json")));

        Assert.Contains("tcp://127.0.0.1:", File.ReadAllText(_folder.PathOf("new.json")), StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();
}
