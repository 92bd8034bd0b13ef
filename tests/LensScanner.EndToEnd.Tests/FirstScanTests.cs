namespace LensScanner.EndToEnd.Tests;

/// <summary>The executable, as a new user meets it.</summary>
public sealed class FirstScanTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_default_scan_shows_progress_and_ends_with_result_budget_and_report_in_any_locale()
    {
        using var tool = new Tool(_folder.Root, ["scan", "--seed", "1"], environment: new() { ["LC_ALL"] = "sv_SE.UTF-8" });
        Assert.Equal(0, await tool.ExitAsync());
        Assert.Matches(@"(?s)^SIMULATED RIG.*R = (49\.9|50\.0)\d\d ± 0\.0\d\d mm.*Uncertainty budget.*Report +\S+\.html", tool.Out);
        Assert.Matches(@"point \d+  R = ", tool.Error);
        Assert.All(tool.Error.TrimEnd().Split('\n'), line => Assert.Matches(@"^(Scanning \[|\d{4}-\d\d-\d\d )", line));
    }

    [Fact]
    public async Task Ctrl_C_keeps_the_points_taken()
    {
        using var tool = new Tool(_folder.Root, ["scan", "--points", "100"]);
        await tool.UntilAsync(() => tool.Error.Contains("R = ", StringComparison.Ordinal));
        tool.Signal("INT");
        Assert.Equal(130, await tool.ExitAsync());
        var run = await Tool.JsonAsync(_folder.Root, "runs", "show", "last");
        Assert.Equal("cancelled", (string)run["state"]!);
        Assert.InRange((int)run["points"]!, 10, 99);
    }

    [Fact]
    public async Task A_killed_scan_is_listed_as_paused_and_can_be_resumed()
    {
        using (var tool = new Tool(_folder.Root, ["scan", "--points", "24"]))
        {
            await tool.UntilAsync(() => tool.Error.Contains("R = ", StringComparison.Ordinal));
            tool.Signal("STOP");
            Assert.Equal("running", await StateAsync());
        }

        Assert.Equal("paused", await StateAsync());
        var resumed = await Tool.JsonAsync(_folder.Root, "scan", "--resume", "last");
        Assert.Equal(("completed", 24), ((string?)resumed["state"], (int)resumed["points"]!));

        async Task<string?> StateAsync() => (string?)(await Tool.JsonAsync(_folder.Root, "runs", "list"))["runs"]![0]!["state"];
    }

    [Fact]
    public async Task A_table_is_read_from_standard_input()
    {
        var table = await File.ReadAllTextAsync(Checkout.PathOf("examples/surfaces/sphere.csv"));
        using var tool = new Tool(_folder.Root, ["fit", "-", "--distance", "100", "--u-h", "0.001", "--u-b", "0.1"], table);
        Assert.Equal(0, await tool.ExitAsync());
        Assert.StartsWith("R = 50.216 ± 0.070 mm", tool.Out, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }
}
