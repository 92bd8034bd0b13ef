using System.Text.Json.Nodes;
using static LensScanner.Cli.Tests.CommandLine;
using static LensScanner.Cli.Tests.Scanning.LabBench;

namespace LensScanner.Cli.Tests.Scanning;

public sealed class RigCheckTests : IDisposable
{
    private const string Moved = """ "screen": { "distance": 100.06 }, """;
    private const string Knocked = """ "screen": { "distance": 100.5 }, """;

    private readonly LabBench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public async Task A_failed_check_marks_the_runs_since_the_last_good_one_and_holds_scans_until_one_passes()
    {
        await _bench.CalibrateAsync();
        var before = await _bench.ScanAsync();
        Assert.True((bool)(await JsonAsync(["rig", "check", "--repeats", "2", .. _bench.Rig()]))["ok"]!);
        var since = await _bench.ScanAsync();

        var failed = await RunAsync(["rig", "check", "--json", .. _bench.Rig(Knocked)]);

        // A screen 0.5 % farther off spreads the spots 0.5 % more, which the fit takes for a radius that much shorter.
        var check = JsonNode.Parse(failed.Out)!;
        Assert.Equal((2, false), (failed.Status, (bool)check["ok"]!));
        Assert.Equal(-0.25, ValueOf(check["deviation"]), 0.03);
        Assert.Equal((string?)since["id"], (string?)Assert.Single(check["suspect"]!.AsArray()));
        Assert.Equal((string?)before["id"], (string?)Assert.Single(await _bench.ListAsync("--verdict", "pass"))!["id"]);
        Assert.Equal(3, (await _bench.ListAsync("--search", "check of")).Count);

        var refused = await RunAsync(["scan", .. _bench.Rig()]);
        Assert.Equal(2, refused.Status);
        Assert.Contains("failed its check", refused.Error, StringComparison.Ordinal);
        await JsonAsync(["rig", "check", .. _bench.Rig()]);
        Assert.Equal("pass", (string?)(await _bench.ScanAsync())["verdict"]);
    }

    [Fact]
    public async Task A_person_may_clear_a_failed_check()
    {
        Assert.Contains("no calibration", await RefusalAsync(["rig", "check", .. _bench.Rig()]));
        Assert.Equal(2, (await RunAsync(["rig", "check", "--radius", "50", "--u-radius", "0.001", .. _bench.Rig(Knocked)])).Status);

        Assert.Equal("check", (string?)(await _bench.JsonAsync("rig", "resume"))["lifted"]!["kind"]);

        Assert.Equal("completed", (string?)(await _bench.ScanAsync())["state"]);
    }

    [Fact]
    public async Task A_calibration_is_compared_with_the_last_and_withdrawing_it_brings_that_one_back()
    {
        var first = await _bench.CalibrateAsync();
        var second = await _bench.CalibrateAsync(Moved);
        var change = second["changes"]!.AsArray().Single(term => ((string)term!["name"]!).Contains("distance", StringComparison.Ordinal))!["change"];
        Assert.Equal(0.06, ValueOf(change), ValueOf(change, "U"));
        var scan = await _bench.ScanAsync(Moved);

        await _bench.JsonAsync("rig", "calibrations", "withdraw", "last", "--reason", "The sphere was dirty.");

        var listed = (await _bench.JsonAsync("rig", "calibrations"))["calibrations"]!.AsArray();
        Assert.Equal(["withdrawn", "current"], listed.Select(calibration => (string?)calibration!["standing"]));
        var shown = await _bench.JsonAsync("runs", "show", (string)scan["id"]!);
        Assert.True(JsonNode.DeepEquals(scan["radius"], shown["radius"]));
        Assert.Contains("suspect", CodesOf(shown));
        Assert.Equal((string?)first["id"], (string?)(await _bench.ScanAsync())["calibration"]);
    }

    [Fact]
    public async Task A_scan_after_the_calibration_has_expired_gets_no_verdict()
    {
        await _bench.CalibrateAsync("", "--expires", "2020-01-01");

        var late = await _bench.ScanAsync();
        await _bench.JsonAsync("rig", "calibrations", "expire", "last", "never");

        Assert.Contains("calibration-expired", CodesOf(late));
        Assert.Equal(("undecided", "pass"), ((string?)late["verdict"], (string?)(await _bench.ScanAsync())["verdict"]));
    }
}
