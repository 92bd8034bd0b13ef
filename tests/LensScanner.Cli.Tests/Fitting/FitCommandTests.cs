using System.Text.Json.Nodes;
using static LensScanner.Cli.Tests.CommandLine;

namespace LensScanner.Cli.Tests.Fitting;

public sealed class FitCommandTests : IDisposable
{
    private static readonly string[] Sphere = ["fit", Checkout.PathOf("examples/surfaces/sphere.csv"), "--distance", "100", "--u-h", "0.001", "--u-b", "0.1"];

    private static readonly string[] Parabola =
        ["fit", Checkout.PathOf("examples/surfaces/parabola.csv"), "--distance", "98", "--separation", "29", "--u-h", "0.001", "--u-b", "0.1"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // The expected values were computed with ODRPACK and MINPACK.
    [Theory]
    [InlineData("", "50.21617", "0.03510")]
    [InlineData("--u-distance 0.1", "50.22286", "0.05496")]
    [InlineData("--free distance", "51.3442", "0.5819")]
    [InlineData("--free centre", "50.4202", "0.1189")]
    [InlineData("--method linearised", "50.21621", "0.035")]
    [InlineData("--method per-point", "50.21571", "0.03511")]
    public async Task The_published_sphere_gives_the_right_radius(string options, string radius, string u) =>
        AssertQuantity(radius, u, (await JsonAsync([.. Sphere, .. Words(options)]))["radius"]!);

    [Theory]
    [InlineData("--model parabola", "radius", "45.0371", "0.0046")]
    [InlineData("--model conic --u-angle 0.003", "conic", "-0.9787", "0.0213")]
    [InlineData("--model parabola --method linearised --u-distance 0.01 --u-separation 0.01", "a", "89.569", "3.124")]
    public async Task The_published_parabola_gives_the_right_shape(string options, string key, string value, string u) =>
        AssertQuantity(value, u, (await JsonAsync([.. Parabola, .. Words(options)]))[key]!);

    [Fact]
    public async Task The_result_is_rounded_and_says_what_was_assumed()
    {
        var text = (await RunAsync(Sphere)).Out;
        Assert.StartsWith("R = 50.216 ± 0.070 mm", text, StringComparison.Ordinal);
        Assert.Contains("No uncertainty was stated for the distance d", text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Too_much_scatter_puts_the_scaled_uncertainty_beside_the_other()
    {
        var json = await JsonAsync([.. Parabola, "--model", "parabola"]);
        Assert.Equal(Math.Sqrt(382.2 / 21), (double)json["scaledRadius"]!["u"]! / (double)json["radius"]!["u"]!, 0.001);
    }

    [Fact]
    public async Task The_report_is_one_file_with_labelled_plots()
    {
        var json = await JsonAsync([.. Sphere, "--report", _folder.PathOf("fit.html"), "--monte-carlo", "10000"]);
        var html = await File.ReadAllTextAsync((string)json["report"]!);
        Assert.All(["spot b [mm]", "residual / u", "criterion φ", "angle of incidence α", "Monte Carlo"], text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch("(src|href)=\"[^#]", html);
    }

    [Theory]
    [InlineData("h,x\n1,2\n2,4\n3,6", "", "column")]
    [InlineData("h,b\n4,20.2", "", "too few points")]
    [InlineData("h,b,u_b\n4,20.2,0.1\n5,25.3,-0.1\n6,30.6,0.1", "", "line 3")]
    [InlineData("h,b\n4,20.2\n5,twenty\n6,30.6", "", "twenty")]
    [InlineData("h,b\n4,20.2\n5,25.3\n6,30.6\n7,35.9\n80,41.4", "--u-b 0.1", "line 6")]
    [InlineData("h,b\n4,20.2\n4,20.3\n4,20.1", "--u-b 0.1 --free distance", "cannot separate")]
    [InlineData("h,b\n4,20.2\n5,25.3\n6,30.6", "--u-b -1", "--u-b")]
    [InlineData("h,b\n4,20.2\n5,25.3\n6,30.6", "--monte-carlo 2000000000", "--monte-carlo")]
    [InlineData("h,b1,b2\n4,20.2,5\n5,25.3,6\n6,30.6,7", "", "--separation")]
    [InlineData("h,b\n4,20.2\n5,25.3\n6,30.6", "--temperature 293.15 --u-temperature 1", "°C")]
    [InlineData("h,b\n0.0003,-0.01\n5,25.3\n6,30.6", "--method per-point --u-h 0.001 --u-b 0.01", "line 2")]
    [InlineData("h,b\n4,20.2\n5,25.3\n6,30.6", "--terms 2", "only to --model asphere")]
    [InlineData(null, "", "table.csv")]
    public async Task Bad_input_gets_one_sentence(string? table, string options, string expected)
    {
        var path = table is null ? _folder.PathOf("table.csv") : _folder.Write("table.csv", table);
        Assert.Contains(expected, await RefusalAsync(["fit", path, "--distance", "100", .. Words(options)]), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Every_reference_line_comes_through_the_command()
    {
        var rows = ReferenceData.Rows("line/expected.csv");
        Assert.NotEmpty(rows);
        foreach (var row in rows)
        {
            var json = await JsonAsync("line", ReferenceData.PathOf($"line/{row["case"]}.csv"));
            foreach (var (key, name) in new[] { ("intercept", "a"), ("slope", "b") })
            {
                Numbers.AssertDigits(Numbers.Parse(row[name]), (double)json[key]!["value"]!, 7);
                Numbers.AssertDigits(Numbers.Parse(row[$"u_{name}"]), (double)json[key]!["u"]!, 7);
            }
        }
    }

    [Fact]
    public async Task A_line_through_exact_points_has_the_textbook_uncertainty()
    {
        var json = await JsonAsync("line", _folder.Write("line.csv", "x,u_x,y,u_y\n-1,0,1,0.5\n0,0,3,0.5\n1,0,5,0.5"));
        AssertQuantity("2.000000", "0.353553", json["slope"]!);
        AssertQuantity("3.000000", "0.288675", json["intercept"]!);
    }

    [Fact]
    public async Task A_report_never_overwrites_its_table()
    {
        const string Points = "h,b\n4,20.2\n5,25.3\n6,30.6";
        var path = _folder.Write("table.csv", Points);

        Assert.Contains("overwrite", await RefusalAsync("fit", path, "--distance", "100", "--report", path), StringComparison.Ordinal);
        Assert.Equal(Points, await File.ReadAllTextAsync(path));
    }

    [Fact]
    public async Task Scatter_that_sets_the_uncertainty_is_not_shown_as_a_test_passed()
    {
        Assert.DoesNotContain("(p = ", (await RunAsync(Sphere[..4])).Out, StringComparison.Ordinal);
        Assert.Null((await JsonAsync(Sphere[..4]))["chiSquaredProbability"]);
    }

    [Fact]
    public async Task A_separation_with_one_screen_is_pointed_out() =>
        Assert.Contains("option-unused", Codes(await JsonAsync([.. Sphere, "--separation", "30"])));

    [Fact]
    public async Task A_steep_line_is_not_taken_for_the_level_one_across_it()
    {
        // x is all but uncorrelated with y, so the line of y on x is level. With equal uncertainties the best line is the points' long axis.
        var json = await JsonAsync("line", _folder.Write("line.csv", "x,u_x,y,u_y\n1,.1,1,.1\n1.1,.1,2,.1\n1.1,.1,3,.1\n1.02,.1,4,.1"));

        var (xx, yy, xy) = (0.0083, 5.0, 0.03);
        Assert.Equal((yy - xx + double.Hypot(yy - xx, 2 * xy)) / (2 * xy), (double)json["slope"]!["value"]!, 0.01);
        Assert.Contains("vertical", Codes(json));
    }

    [Theory]
    [InlineData("1,.1,1,.1\n1.1,.1,2,.1\n1.1,.1,3,.1\n1,.1,4,.1")]
    [InlineData("1,.1,1,.1\n1,.1,2,.1\n1,.1,3,.1")]
    public async Task A_vertical_line_is_called_so(string rows)
    {
        var run = await RunAsync("line", _folder.Write("line.csv", $"x,u_x,y,u_y\n{rows}"));
        Assert.Contains("indistinguishable from vertical", run.Out + run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_level_line_read_backwards_comes_with_a_warning() => Assert.Contains(
        "level", Codes(await JsonAsync("line", _folder.Write("line.csv", "x,y,u_y\n1,2,.1\n2,2.1,.1\n3,2.02,.1"), "--at-y", "3", "--u-at-y", "0.1")));

    private static IEnumerable<string?> Codes(JsonNode json) => json["warnings"]!.AsArray().Select(warning => (string?)warning!["code"]);

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static void AssertQuantity(string value, string u, JsonNode quantity)
    {
        Numbers.AssertPrinted(value, (double)quantity["value"]!);
        Numbers.AssertPrinted(u, (double)quantity["u"]!);
    }
}
