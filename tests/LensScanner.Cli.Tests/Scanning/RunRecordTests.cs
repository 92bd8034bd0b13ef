using System.IO.Compression;
using System.Text.Json.Nodes;
using static LensScanner.Cli.Tests.CommandLine;
using static LensScanner.Cli.Tests.Scanning.LabBench;

namespace LensScanner.Cli.Tests.Scanning;

/// <summary>A run says the same in every place, and what people add to it.</summary>
public sealed class RunRecordTests : IDisposable
{
    private const string Noisy = """ "detector": { "noise": 0.06 }, """;

    private const string Thermometer = """
        "sensors": [{ "driver": "sht4x", "port": "simulated", "readings": [{ "name": "room", "of": "temperature", "u": 0.1 }] }],
        """;

    private readonly LabBench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public async Task Points_that_scatter_too_much_give_one_widened_U_everywhere_and_no_verdict_until_they_are_accepted()
    {
        var scan = await _bench.ScanAsync(Noisy);
        var listed = Assert.Single(await _bench.ListAsync())!;
        var shown = await _bench.JsonAsync("runs", "show", "last");

        Assert.Contains("unaccepted", CodesOf(scan));
        Assert.Equal("undecided", (string?)scan["verdict"]);
        foreach (var key in new[] { "radius", "verdict", "warnings", "time" })
        {
            Assert.True(JsonNode.DeepEquals(scan[key], listed[key]) && JsonNode.DeepEquals(scan[key], shown[key]), key);
        }

        Assert.Contains("--reason", await RefusalAsync(["runs", "accept", "last", .. _bench.Data]));
        var accepted = await _bench.JsonAsync("runs", "accept", "last", "--reason", "The detector's u is understated.", "--operator", "day shift");
        Assert.Equal("pass", (string?)accepted["verdict"]);
        Assert.Equal(ValueOf(scan["radius"], "U"), ValueOf(accepted["radius"], "U"));
        Assert.Contains("by day shift: The detector's u is understated", (await RunAsync(["runs", "show", "last", .. _bench.Data])).Out.ReplaceLineEndings(" "));
        Assert.Single(await _bench.ListAsync("--verdict", "pass"));
    }

    [Fact]
    public async Task A_voided_run_keeps_its_points_and_notes_but_neither_passes_nor_is_certified()
    {
        var scan = await _bench.ScanAsync();
        await _bench.JsonAsync("runs", "note", "last", "A fingerprint near the edge.");
        Assert.Contains("no warning that needs accepting", await RefusalAsync(["runs", "accept", "last", "--reason", "why not", .. _bench.Data]));
        await _bench.JsonAsync("runs", "void", "last", "--reason", "The wrong lens.");

        var shown = await _bench.JsonAsync("runs", "show", "last");

        Assert.Equal(("pass", "undecided", true), ((string?)scan["verdict"], (string?)shown["verdict"], (bool)shown["voided"]!));
        Assert.True(JsonNode.DeepEquals(scan["radius"], shown["radius"]));
        Assert.Equal(["note", "void"], shown["notes"]!.AsArray().Select(note => (string?)note!["kind"]));
        Assert.Empty(await _bench.ListAsync("--verdict", "pass"));
        Assert.Contains("void", await RefusalAsync(["certificate", "scan", "last", .. _bench.Data]));
        Assert.Contains("cannot be undone", await RefusalAsync(["runs", "accept", "last", "--reason", "after all", .. _bench.Data]));
    }

    [Fact]
    public async Task A_certificate_says_when_its_scan_has_been_voided_and_is_not_copied()
    {
        await _bench.ScanAsync();
        var issued = await _bench.JsonAsync("certificate", "scan", "last");
        await _bench.JsonAsync("runs", "void", "last", "--reason", "The wrong lens.");

        var shown = await _bench.JsonAsync("certificate", "show", "last");
        var listed = (await _bench.JsonAsync("certificate", "list"))["certificates"]![0]!;

        Assert.Null(issued["doubt"]);
        Assert.EndsWith("The wrong lens.", (string?)shown["doubt"]);
        Assert.Equal((string?)shown["doubt"], (string?)listed["doubt"]);
        Assert.Contains("voided", await RefusalAsync(["certificate", "correct", "last", "--customer", "C", "--reason", "A new name.", .. _bench.Data]));
    }

    [Fact]
    public async Task A_log_that_contradicts_the_stated_temperature_withholds_the_verdict_and_a_named_sensor_replaces_it()
    {
        const string Warm = """ "temperature": 28, "flow": { "roomTemperature": 28 }, """;
        var stated = await _bench.ScanAsync(Warm, Thermometer + """ "thermal": { "temperature": 20, "u": 0.3, "lensExpansion": 7e-5 }, """);
        var logged = await _bench.ScanAsync(Warm, Thermometer + """ "thermal": { "sensor": "room", "u": 0.3, "lensExpansion": 7e-5 }, """);

        Assert.Equal(("undecided", "pass"), ((string?)stated["verdict"], (string?)logged["verdict"]));
        Assert.Contains("temperature", CodesOf(stated));
        Assert.DoesNotContain("temperature", CodesOf(logged));

        // The same points, corrected by 8 K more: R shrinks by the lens's expansion, and grows by that of the steel that it was measured with.
        Assert.Equal(-50 * 8 * (7e-5 - 1.15e-5), ValueOf(logged["radius"]) - ValueOf(stated["radius"]), 0.002);
        Assert.Contains("thermal.sensor", await RefusalAsync(["scan", .. _bench.Rig(settings: """ "thermal": { "sensor": "lab", "u": 0.3 }, """)]));
    }

    [Fact]
    public async Task A_backup_made_while_the_service_scans_is_a_data_folder_that_gives_the_same_results()
    {
        var scan = await _bench.ScanAsync();
        await JsonAsync(["monitor", "--seconds", "0.3", .. _bench.Rig()]);
        await _bench.JsonAsync("certificate", "scan", "last");
        await using (var service = await ServeInProcess.StartAsync(_bench.Rig()))
        {
            using var queued = await service.Client.PostAsync("/api/scans", new StringContent("""{ "points": 100000 }"""));
            await queued.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
            var backup = await _bench.JsonAsync("backup", _bench.Folder.PathOf("copy"));
            Assert.Equal((2, 1, 1), ((int)backup["runs"]!, (int)backup["recordings"]!, (int)backup["certificates"]!));
            await ZipFile.ExtractToDirectoryAsync(new MemoryStream(await service.Client.GetByteArrayAsync("/api/backup")), _bench.Folder.PathOf("zip"));
        }

        Assert.Contains("never replaces", await RefusalAsync(["backup", _bench.Folder.PathOf("copy"), .. _bench.Data]));
        Directory.Delete(_bench.Folder.PathOf("data"), recursive: true);
        foreach (var folder in new[] { _bench.Folder.PathOf("copy"), Directory.GetDirectories(_bench.Folder.PathOf("zip")).Single() })
        {
            Assert.True(JsonNode.DeepEquals(scan["radius"], (await JsonAsync("runs", "show", (string)scan["id"]!, "--data", folder))["radius"]));
            Assert.Equal("queued", (string?)(await JsonAsync("runs", "list", "--data", folder))["runs"]![0]!["state"]);
            Assert.Equal("completed", (string?)(await JsonAsync("monitor", "show", "last", "--data", folder))["state"]);
            Assert.True((bool)(await JsonAsync("certificate", "list", "--data", folder))["certificates"]![0]!["intact"]!);
        }
    }

    [Fact]
    public async Task A_pruned_recording_keeps_its_entry_and_says_what_was_removed()
    {
        var samples = (long)(await JsonAsync(["monitor", "--seconds", "0.3", .. _bench.Rig()]))["sampleCount"]!;

        Assert.Equal(0, (long)(await _bench.JsonAsync("monitor", "prune", "--before", "2020-01-01"))["samples"]!);
        Assert.Equal(samples, (long)(await _bench.JsonAsync("monitor", "prune", "--before", "2999-01-01"))["samples"]!);

        var shown = await _bench.JsonAsync("monitor", "show", "last");
        Assert.Equal(0, (long)shown["sampleCount"]!);
        Assert.Contains("pruned", CodesOf(shown));
    }
}
