using System.Text.Json.Nodes;

namespace LensScanner.Cli.Tests.Lenses;

public sealed class GuidedJobTests : IDisposable
{
    /// <summary>Of the simulated meniscus (58.9, 132.6, 1.4 mm; N-K5 at the d line), by ray transfer matrices in numpy.</summary>
    private const double TruePower = 5.00340;

    /// <summary>Of N-K5 at 632.8 nm, from SCHOTT's data sheet. At the rig's 635 nm it is 0.00008 lower.</summary>
    private const double TrueIndex = 1.52064;

    private readonly ScratchFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task The_meniscus_scanned_on_both_faces_comes_within_a_hundredth_of_a_dioptre()
    {
        var run = await CommandLine.RunAsync(
            ["certify", "--nominal", "5", "--tolerance", "0.03", "--seed", "1", "--data", _data.Root, "--json"],
            ["", "", "1,4", "-1.4", "1.4", "0.002", "K7", "N-K5", "d"],
            CancellationToken.None);
        Assert.True(run.Status == 0, run.Error);
        Assert.All(["decimal point", "cannot be -1.4 mm", "'K7' is not known"], slip => Assert.Contains(slip, run.Error, StringComparison.Ordinal));

        var json = JsonNode.Parse(run.Out)!;
        var lens = json["lenses"]![0]!;
        Assert.InRange((double)lens["power"]!["U"]!, 0.005, 0.01);
        Assert.Equal(TruePower, (double)lens["power"]!["value"]!, (double)lens["power"]!["U"]!);
        Assert.Equal(132.6, (double)lens["budget"]![1]!["value"]!, 0.5);
        Assert.Equal("pass", (string?)lens["verdict"]);
        Assert.DoesNotContain("sides-disagree", run.Out, StringComparison.Ordinal);
        Assert.Equal(TrueIndex, (double)lens["index"]!["value"]!, (double)lens["index"]!["U"]!);

        Assert.True((bool)json["simulated"]!);
        Assert.StartsWith("SIM-", (string?)json["number"], StringComparison.Ordinal);
        Assert.All(["page", "dcc"], file => Assert.Contains("SIMULATED. ", File.ReadAllText((string)json[file]!), StringComparison.Ordinal));
        DccSchema.AssertValid((string)json["dcc"]!);
    }

    [Fact]
    public async Task One_scan_of_the_bare_meniscus_is_enough_for_its_certificate()
    {
        var run = await CommandLine.RunAsync(
            ["certify", "--one-scan", "--nominal", "5", "--tolerance", "0.03", "--seed", "1", "--data", _data.Root, "--json"],
            ["", "1.4", "0.002", "N-K5", "d"],
            CancellationToken.None);
        Assert.True(run.Status == 0, run.Error);

        var json = JsonNode.Parse(run.Out)!;
        var lens = json["lenses"]![0]!;
        Assert.Single(lens["scans"]!.AsArray());
        Assert.InRange((double)lens["power"]!["U"]!, 0.002, 0.01);
        Assert.Equal(TruePower, (double)lens["power"]!["value"]!, 1.5 * (double)lens["power"]!["U"]!);
        Assert.Equal(132.6, (double)lens["backRadius"]!["value"]!, 1.5 * (double)lens["backRadius"]!["U"]!);
        Assert.Equal("pass", (string?)lens["verdict"]);
        DccSchema.AssertValid((string)json["dcc"]!);
    }

    [Fact]
    public async Task A_scans_certificate_cites_the_rigs_calibration_and_judges_the_radius()
    {
        await CommandLine.JsonAsync(
            "rig", "calibrate", "--radius", "50", "--u-radius", "0.002", "--reference", "RS-50", "--points", "12", "--seed", "1", "--data", _data.Root);
        var scan = await CommandLine.JsonAsync("scan", "--points", "8", "--seed", "2", "--data", _data.Root);
        var json = await CommandLine.JsonAsync(
            "certificate", "scan", (string)scan["id"]!, "--nominal", "50.2", "--tolerance", "0.1", "--data", _data.Root);

        Assert.True(JsonNode.DeepEquals(scan["radius"], json["surfaces"]![0]!["radius"]));
        Assert.Equal("fail", (string?)json["verdict"]);
        Assert.Contains("the reference sphere RS-50", File.ReadAllText((string)json["page"]!), StringComparison.Ordinal);
        DccSchema.AssertValid((string)json["dcc"]!);
    }

    [Fact]
    public async Task A_job_that_ends_early_keeps_its_scans_and_says_how_to_go_on()
    {
        var run = await CommandLine.RunAsync("certify", "--points", "8", "--seed", "1", "--data", _data.Root);
        Assert.Equal(1, run.Status);
        var command = run.Error.Split('`')[^2].Split(' ');
        var json = await CommandLine.JsonAsync([.. command, "--t", "1.4", "--glass", "N-K5", "--data", _data.Root]);
        Assert.Equal(TruePower, (double)json["lenses"]![0]!["power"]!["value"]!, 0.02);
    }

    [Fact]
    public async Task A_bad_option_is_refused_before_anything_moves()
    {
        Assert.Contains("not known", await CommandLine.RefusalAsync("certify", "--glass", "K7", "--data", _data.Root), StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(_data.Root));
    }
}
