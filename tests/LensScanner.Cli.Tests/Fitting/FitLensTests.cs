using System.Text.Json.Nodes;
using static LensScanner.Cli.Tests.CommandLine;

namespace LensScanner.Cli.Tests.Fitting;

public sealed class FitLensTests : IDisposable
{
    private static readonly string Example = Checkout.PathOf("examples/surfaces/bare-lens.csv");
    private static readonly string[] Bench = ["--distance", "100", "--u-distance", "0.005", "--u-h", "0", "--u-b", "0.005", "--free", "centre,zero"];
    private static readonly string[] Lens = ["--t", "1.4", "--u-t", "0.002", "--n", "1.5236", "--u-n", "0.0001"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_column_of_back_spots_gives_the_back_radius_and_the_power_and_the_report_draws_the_lens()
    {
        var report = _folder.PathOf("lens.html");

        var json = await JsonAsync(["fit", Example, .. Bench, .. Lens, "--report", report]);

        AssertCovers(58.996, json["radius"]!);
        AssertCovers(132.6, json["backRadius"]!);
        AssertCovers(4.9994, json["power"]!);
        Assert.Equal(1, json["powerBudget"]!.AsArray().Sum(line => (double)line!["share"]!), 1e-9);
        Assert.Contains("A section through the lens", await File.ReadAllTextAsync(report), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Either_spot_may_be_left_empty()
    {
        var lines = await File.ReadAllLinesAsync(Example);
        lines[3] = Without(lines[3], column: 1);
        lines[6] = Without(lines[6], column: 2);
        await File.WriteAllLinesAsync(_folder.PathOf("gaps.csv"), lines);

        var json = await JsonAsync(["fit", _folder.PathOf("gaps.csv"), .. Bench, .. Lens]);

        AssertCovers(4.9994, json["power"]!);
        Assert.Equal(13 + 13 - 5, (int)json["degreesOfFreedom"]!);

        static string Without(string line, int column) => string.Join(',', line.Split(',').Select((cell, i) => i == column ? "" : cell));
    }

    [Fact]
    public async Task A_thickness_without_a_glass_gives_the_front_and_says_what_is_missing()
    {
        var json = await JsonAsync(["fit", Example, .. Bench, "--t", "1.4"]);

        Assert.Null(json["power"]);
        Assert.Contains(json["warnings"]!.AsArray(), warning => (string)warning!["code"]! == "no-power");
    }

    [Theory]
    [InlineData("--t 1.4 --n 1.5 --glass N-BK7", "not both")]
    [InlineData("--t 1.4 --n 0.9", "must be above 1")]
    [InlineData("--t 1.4 --n 1.5 --wavelength e", "name the glass")]
    [InlineData("--t 1.4 --glass PMMA --laser-wavelength 405", "known from 436 to 1052 nm")]
    public async Task A_lens_that_cannot_be_is_refused(string options, string cause) =>
        Assert.Contains(cause, await RefusalAsync(["fit", Example, .. Bench, .. options.Split(' ')]), StringComparison.Ordinal);

    private static void AssertCovers(double truth, JsonNode quantity) => Assert.Equal(truth, (double)quantity["value"]!, 1.5 * (double)quantity["U"]!);
}
