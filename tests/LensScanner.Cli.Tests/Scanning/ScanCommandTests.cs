using System.Text.Json.Nodes;
using static LensScanner.Cli.Tests.CommandLine;

namespace LensScanner.Cli.Tests.Scanning;

/// <summary>Scans through the GRBL and CONEX-PSD drivers and their wire protocols.</summary>
public sealed class ScanCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string[] Data => ["--data", _folder.PathOf("data")];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(50)]
    [InlineData(-75)]
    public async Task A_lens_of_either_sign_is_recovered_within_its_U(int radius)
    {
        var json = await JsonAsync(["scan", "--rig", Rig($$"""{ "lens": { "radius": {{radius}}, "centre": 0.2 }, "instant": true }"""), "--seed", "4", .. Data]);
        Assert.Equal(("completed", 24, true), ((string)json["state"]!, (int)json["points"]!, (bool)json["simulated"]!));
        Assert.Equal(radius, (double)json["radius"]!["value"]!, (double)json["radius"]!["U"]!);
    }

    [Fact]
    public async Task A_stored_run_is_listed_fitted_exported_and_reported_as_it_was_scanned()
    {
        const string Lens = "=1+1 <b>[red]";
        var rig = Rig("""{ "instant": true }""");
        var live = await JsonAsync(["scan", "--rig", rig, "--points", "10", "--lens", Lens, .. Data]);
        var id = (string)live["id"]!;
        Assert.True(JsonNode.DeepEquals(live["radius"], (await JsonAsync(["runs", "show", id, .. Data]))["radius"]));
        Assert.Matches($@"{id}.*=1\+1 <b>\[red\].*simulated", (await RunAsync(["runs", "list", .. Data])).Out);

        var table = _folder.Write("run.csv", (await RunAsync(["runs", "export", id, .. Data])).Out);
        var again = await JsonAsync("fit", table, "--rig", rig, "--free", "centre,zero");
        Assert.Equal((double)live["radius"]!["value"]!, (double)again["radius"]!["value"]!, 1e-6);
        Assert.Contains(again["warnings"]!.AsArray(), warning => (string)warning!["code"]! == "simulated");

        var html = await File.ReadAllTextAsync((string)(await JsonAsync(["runs", "report", id, .. Data]))["report"]!);
        Assert.Contains("SIMULATED", html, StringComparison.Ordinal);
        Assert.DoesNotContain("<b>[red]", html, StringComparison.Ordinal);
        Assert.Contains($"[{id}]", await File.ReadAllTextAsync(Directory.GetFiles(_folder.PathOf("data/logs")).Single()), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_calibration_finds_the_distance_and_the_next_scan_cites_it()
    {
        string[] bench = ["--rig", Rig("""{ "screen": { "distance": 100.3 }, "instant": true }""", uDistance: "0.5"), "--points", "16", "--seed", "1", .. Data];
        var calibration = await JsonAsync(["rig", "calibrate", "--radius", "50", "--u-radius", "0.001", .. bench]);
        var scan = await JsonAsync(["scan", "--u-vertex-shift", "0.002", .. bench]);
        Assert.Equal((string)calibration["id"]!, (string)scan["calibration"]!);
        Assert.Equal(100.3, (double)scan["distance"]!["value"]!, 0.03);
        Assert.InRange((double)scan["radius"]!["U"]!, 0, 0.0125);
    }

    [Theory]
    [InlineData("scan --to 16", "outside the stage's travel")]
    [InlineData("scan --points 2", "--points")]
    [InlineData("scan --model cube", "sphere")]
    [InlineData("scan --rig missing.json", "missing.json")]
    [InlineData("scan --resume last --vertex-shift 1", "cannot take --vertex-shift")]
    [InlineData("runs show 7", "no run '7'")]
    public async Task Bad_input_gets_one_sentence(string command, string expected) =>
        Assert.Contains(expected, await RefusalAsync([.. command.Split(' '), .. Data]), StringComparison.Ordinal);

    [Fact]
    public async Task A_mistyped_key_is_named_with_its_line()
    {
        var path = _folder.Write("typo.json", File.ReadAllText(Rig("{}")).Replace("distance", "distanse", StringComparison.Ordinal));
        Assert.Matches("line 2.*distanse.*distance", await RefusalAsync(["scan", "--rig", path, .. Data]));
    }

    [Fact]
    public async Task A_spot_that_outruns_the_carriage_is_not_blamed_on_the_laser_alone_and_the_last_run_can_be_resumed()
    {
        var rig = File.ReadAllText(Rig("""{ "lens": { "radius": 10, "aperture": 15 }, "instant": true }"""));
        string[] range = ["--from", "-12", "--to", "12"];
        string[] scan = ["scan", "--rig", _folder.Write("steep.json", rig.Replace("\"settle\": 0", "\"settle\": 0, \"patience\": 0.01", StringComparison.Ordinal)), .. Data];

        var first = await RunAsync([.. scan, .. range, "--json"]);
        var resumed = await RunAsync([.. scan, "--json", "--resume", "last"]);

        Assert.Equal(2, first.Status);
        Assert.Contains("beyond the detector's reach", first.Error, StringComparison.Ordinal);
        Assert.Equal((string)JsonNode.Parse(first.Out)!["id"]!, (string?)JsonNode.Parse(resumed.Out)!["id"]);
    }

    [Fact]
    public void A_narrow_screen_breaks_no_id_and_no_number()
    {
        using var text = new StringWriter();
        var screen = new Shell.Screen(text, isScreen: false);
        screen.Console.Profile.Width = 80;
        string[] row = ["20261221-0006", "2026-12-21 17:23 UTC", "sphere 7, certificate 1234", "simulated", "completed", "24", "50.7798 ± 0.0072"];

        screen.Table(new(["Run", "Created", "Lens", "Rig", "State", "Points", "R ± U [mm]"], [row], TextColumns: 5));

        Assert.All([row[0], row[4], row[6]], cell => Assert.Contains(cell, text.ToString(), StringComparison.Ordinal));
    }

    private string Rig(string simulation, string uDistance = "0.01") => _folder.Write("rig.json", $$"""
        {
          "screen":   { "distance": 100, "u": {{uDistance}} },
          "stage":    { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001, "uScale": 2e-5 },
          "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001, "uScale": 2e-5 },
          "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01 },
          "scan": { "settle": 0 },
          "simulation": {{simulation}}
        }
        """);
}
