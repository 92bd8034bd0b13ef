using System.Text.Json.Nodes;
using static LensScanner.Cli.Tests.CommandLine;

namespace LensScanner.Cli.Tests.Scanning;

public sealed class AddedReferenceTests : IDisposable
{
    private readonly ScratchFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task A_flat_and_two_spheres_join_in_one_calibration_that_a_later_scan_uses()
    {
        var flat = await OnAsync(0, "rig", "calibrate", "--radius", "inf", "--u-curvature", "1e-7", "--reference", "F1", "--points", "30");
        await OnAsync(50, "rig", "calibrate", "--add", "--radius", "50", "--u-radius", "0.001", "--points", "30");
        var all = await OnAsync(-50, "rig", "calibrate", "--add", "--radius", "-50", "--u-radius", "0.001", "--points", "30");
        var scan = await OnAsync(300, "scan");

        Assert.Contains("distance d", flat["unchecked"]!.AsArray().Select(name => (string?)name));
        Assert.NotEqual(0, (double)flat["nextCurvature"]!);
        Assert.Equal(3, all["references"]!.AsArray().Count);
        Assert.Equal(100.3, (double)all["distance"]!["value"]!, 1.5 * (double)all["distance"]!["U"]!);
        Assert.Contains("The stage&#39;s turn.", await File.ReadAllTextAsync((string)all["report"]!), StringComparison.Ordinal);

        // The turn alone would make this radius 0.6 mm too short.
        Assert.Equal((string?)all["id"], (string?)scan["calibration"]);
        Assert.InRange((double)scan["radius"]!["U"]!, 0.05, 0.24);
        Assert.Equal(300, (double)scan["radius"]!["value"]!, 1.5 * (double)scan["radius"]!["U"]!);
    }

    [Theory]
    [InlineData("--radius inf --u-radius 0.001")]
    [InlineData("--radius 50 --u-curvature 1e-7")]
    [InlineData("--radius fifty --u-radius 0.001")]
    public async Task A_reference_needs_the_uncertainty_that_suits_it(string options) =>
        Assert.Contains("--u-curvature", await RefusalAsync(["rig", "calibrate", .. options.Split(' '), "--data", _data.Root]), StringComparison.Ordinal);

    private async Task<JsonNode> OnAsync(int radius, params string[] command)
    {
        var rig = _data.PathOf("rig.json");
        await File.WriteAllTextAsync(rig, $$"""
            {
              "name": "bench",
              "screen": { "distance": 100, "u": 0.5 },
              "seat": { "on": "ring", "radius": 13, "uRadius": 0.001, "u": 0.002 },
              "stage": { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001, "uScale": 2e-4, "pitch": 2, "uPeriodic": 0.003, "uTurn": 3e-4 },
              "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001, "uScale": 2e-4 },
              "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01 },
              "scan": { "from": -12, "to": 12, "settle": 0, "backFace": "dead" },
              "simulation": { "lens": { "radius": {{radius}}, "aperture": 30 }, "screen": { "distance": 100.3 }, "stage": { "turn": 4e-4 }, "speedUp": 1000 }
            }
            """);
        return await JsonAsync([.. command, "--rig", rig, "--seed", Invariant($"{Math.Abs(radius + 1)}"), "--data", _data.Root]);
    }

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);
}
