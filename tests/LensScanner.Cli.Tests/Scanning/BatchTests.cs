using System.Text.Json.Nodes;
using static LensScanner.Cli.Tests.CommandLine;

namespace LensScanner.Cli.Tests.Scanning;

public sealed class BatchTests : IDisposable
{
    private const string Tray = """
        "tray": [{ "radius": 50, "aperture": 24, "centre": -30 }, { "radius": 51, "aperture": 24, "centre": 30 }],
        """;

    private readonly LabBench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public async Task A_tray_goes_on_past_an_empty_place_and_ends_as_one_table_that_can_be_found_again()
    {
        var table = _bench.Folder.Write("week 12.csv", "Lens;Place [cm];Tolerance\nÉté-1;-3;0,5\nempty;0;0,5\n=ÉTÉ-3;3;0,5\n");

        var run = await RunAsync(["scan", "--batch", table, "--nominal", "50", "--operator", "night shift", "--json", .. _bench.Rig(Tray)]);

        Assert.Equal(2, run.Status);
        Assert.Contains("of empty", run.Error, StringComparison.Ordinal);
        var batch = JsonNode.Parse(run.Out)!;
        Assert.Equal(["pass", null, "fail"], batch["scans"]!.AsArray().Select(scan => (string?)scan!["verdict"]));
        Assert.Contains("1 pass, 1 fail, 1 not measured", File.ReadAllText((string)batch["report"]!), StringComparison.Ordinal);
        var csv = (await RunAsync(["runs", "list", "--batch", "week 12", "--csv", .. _bench.Data])).Out;
        Assert.Equal(File.ReadAllText((string)batch["csv"]!), csv);
        Assert.Contains("'=ÉTÉ-3", csv, StringComparison.Ordinal);

        Assert.Equal(2, (await _bench.ListAsync("--search", "été")).Count);
        Assert.Equal("night shift", (string?)Assert.Single(await _bench.ListAsync("--verdict", "fail"))!["operator"]);
        Assert.Empty(await _bench.ListAsync("--until", "2020-01-01"));
        Assert.Equal("empty", (string?)Assert.Single(await _bench.ListAsync("--since", "2020-01-01", "--offset", "1", "--limit", "1"))!["lens"]);
        Assert.Contains("1 to 2 of 3", (await RunAsync(["runs", "list", "--limit", "2", .. _bench.Data])).Out, StringComparison.Ordinal);
        Assert.Contains("batch 'week 12' already", await RefusalAsync(["scan", "--batch", table, "--batch-name", "week 12", "--nominal", "50", .. _bench.Rig(Tray)]));
        Assert.Equal(3, (await _bench.ListAsync()).Count);
    }

    [Theory]
    [InlineData("lens,place\nA,-30\nB,300\n", "line 3")]
    [InlineData("lens,place,tolerance\nA,-30,\nB,30,0.1\n", "line 3: A tolerance needs a nominal radius")]
    [InlineData("lens,place,tolerence\nA,-30,0.1\n", "tolerence")]
    [InlineData("lens,place,model\nA,-30,cube\n", "must be one of sphere")]
    [InlineData("lens,place,points\nA,-30,7.5\n", "a whole number")]
    public async Task One_bad_row_is_named_and_nothing_is_queued(string table, string expected)
    {
        var refusal = await RefusalAsync(["scan", "--batch", _bench.Folder.Write("tray.csv", table), .. _bench.Rig(Tray)]);

        Assert.Contains(expected, refusal, StringComparison.Ordinal);
        Assert.Empty(await _bench.ListAsync());
    }
}
