using System.Text.Json.Nodes;

namespace LensScanner.Cli.Tests.Lenses;

public sealed class PowerCommandTests : IDisposable
{
    private static readonly string Twelve = Checkout.PathOf("examples/lenses/test-lenses.csv");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // Recomputed from Dugheanu's table 3, as the paper's own annex has slips.
    [Fact]
    public async Task The_twelve_lenses_come_out_to_four_decimals_and_none_is_decided()
    {
        var powers = "-20.0000 -15.0008 -9.9923 -8.0016 -4.9998 -2.0095 1.9995 4.9994 8.0003 10.0022 15.0052 20.6534".Split(' ');
        var uncertainties = "0.2218 0.5703 0.4765 0.4235 0.3299 0.2348 0.1632 0.3056 0.3399 0.4380 0.5424 0.1797".Split(' ');
        var json = await CommandLine.JsonAsync("power", Twelve);
        Assert.Equal(12, json["lenses"]!.AsArray().Count);
        Assert.Empty(json["warnings"]!.AsArray());
        foreach (var (lens, power, uncertainty) in json["lenses"]!.AsArray().Zip(powers, uncertainties))
        {
            Numbers.AssertPrinted(power, (double)lens!["power"]!["value"]!);
            Numbers.AssertPrinted(uncertainty, (double)lens["power"]!["u"]!);
            Assert.Equal(["r1", "r2", "t", "n"], lens["budget"]!.AsArray().Select(line => (string?)line!["name"]));
            Assert.Equal("undecided", (string?)lens["verdict"]);
        }
    }

    [Fact]
    public async Task Monte_Carlo_agrees_with_the_twelve_budgets() => Assert.All(await LensesAsync(Twelve, "--monte-carlo", "200000"), lens =>
    {
        // Radii uncertain by up to 4 % skew 1/R, which adds up to 0.7 % to u and 0.05 u to the mean.
        var uncertainty = (double)lens!["power"]!["u"]!;
        Assert.Equal(uncertainty, (double)lens["monteCarlo"]!["u"]!, 0.013 * uncertainty);
        Assert.Equal((double)lens["power"]!["value"]!, (double)lens["monteCarlo"]!["value"]!, 0.06 * uncertainty);
    });

    [Fact]
    public async Task A_tolerance_file_fails_the_lens_that_is_really_20_65_and_passes_none()
    {
        var lenses = await LensesAsync(Twelve, "--tolerances", Checkout.PathOf("config/tolerances.example.json"));
        Assert.Equal([.. Enumerable.Repeat("undecided", 11), "fail"], lenses.Select(lens => (string?)lens!["verdict"]));
        Assert.Contains("not decidable", (string?)lenses[7]!["explanation"], StringComparison.Ordinal);
        Assert.Contains("u(r1) from 1.9 to 0.11 mm", (string?)lenses[7]!["explanation"], StringComparison.Ordinal);
    }

    // Edmund Optics 45-886.
    [Theory]
    [InlineData("--glass", "N-BK7")]
    [InlineData("--sellmeier", "1.03961212,0.231792344,1.01046945,0.00600069867,0.0200179144,103.560653")]
    public async Task One_lens_comes_from_options(string option, string glass)
    {
        var lens = Assert.Single(await LensesAsync("--r1", "40.67", "--r2", "-40.67", "--t", "5.3", option, glass, "--wavelength", "d"))!;
        Assert.Equal(38.44, (double)lens["backFocalLength"]!["value"]!, 0.04);
        Assert.Equal(40.24, (double)lens["focalLength"]!["value"]!, 0.04);
        Assert.Equal(4, lens["warnings"]!.AsArray().Count(warning => (string?)warning!["code"] == "uncertainty-assumed"));
    }

    [Fact]
    public async Task A_set_may_mix_repeats_sags_cylinders_and_prisms()
    {
        var lenses = await LensesAsync(Checkout.PathOf("examples/lenses/mixed-set.csv"));
        Assert.Equal(["spherical", "spherical", "cylindrical", "prism"], lenses.Select(lens => (string?)lens!["kind"]));
        Assert.All(lenses, lens => Assert.Equal("pass", (string?)lens!["verdict"]));
        Assert.Equal(3, (double)lenses[0]!["budget"]![0]!["degreesOfFreedom"]!);
        Assert.Equal(2, lenses[2]!["meridians"]!.AsArray().Count);
    }

    [Fact]
    public async Task Headers_give_units_options_fill_blanks_and_what_is_not_used_is_named()
    {
        var path = _folder.Write("a.csv", "R1 [cm];u(R1) [cm];R2;u_r2;Thickness [µm];u_t;tolerence\n5,8996;0,192;132,6;2,85;1400;0,01;1\n");
        var json = await CommandLine.JsonAsync("power", path, "--n", "1.5236", "--u-n", "0.0003", "--t", "9");
        Numbers.AssertPrinted("4.9994", (double)json["lenses"]![0]!["power"]!["value"]!);
        Numbers.AssertPrinted("0.3056", (double)json["lenses"]![0]!["power"]!["u"]!);
        Assert.Equal(["unused-columns", "unused-option"], json["warnings"]!.AsArray().Select(warning => (string?)warning!["code"]));
    }

    [Theory]
    [InlineData("", "Give a table of lenses")]
    [InlineData("--r1 50 --r2 inf --t 2 --glass BK8", "'BK8' is not known; choose one of N-BK7, N-K5")]
    [InlineData("--r1 50 --r2 inf --t 2 --glass N-K5 --wavelength 0.5876", "from 350 to 2300 nm")]
    [InlineData("--r1 50 --r2 inf --t 2 --glass N-K5 --n 1.5", "not both")]
    [InlineData("--r1 50 --r2 inf --t 2 --n 0.9", "above 1")]
    [InlineData("--r1 0 --r2 inf --t 2 --n 1.5", "write inf for a flat")]
    [InlineData("--r1 58,99 --r2 inf --t 2 --n 1.5", "decimal point")]
    [InlineData("--r1 50 --t 2 --n 1.5", "r2 is missing")]
    [InlineData("--r1 50 --u-r1 -1 --r2 inf --t 2 --n 1.5", "u_r1 cannot be negative")]
    [InlineData("--r1 50 --u-r1 1e300 --r2 inf --t 2 --n 1.5", "u(r1)")]
    [InlineData("--r1 50 --r2 inf --t -2 --n 1.5", "t cannot be -2 mm")]
    [InlineData("--r1 5 --r2 inf --t 50 --n 1.5", "focus lies inside the glass")]
    [InlineData("--r1 10 --r2 inf --t 2 --n 1.5 --diameter 25", "cannot be 25 mm across")]
    [InlineData("--r1 30 --r2 -30 --t 2 --n 1.5 --diameter 25", "the faces meet")]
    [InlineData("--sag1 9 --r2 inf --t 2 --n 1.5 --ball-spacing 14 --ball-radius 1", "impossible for a sphere")]
    [InlineData("--sag1 1 --r2 inf --t 2 --n 1.5", "ball_spacing is missing")]
    [InlineData("--apex 45 --n 1.5", "from 0 to 41.8°")]
    [InlineData("--apex 5 --n 1.5 --tolerance 0.1", "needs a nominal power")]
    [InlineData("--apex 5 --n 1.5 --customer me", "add --certificate")]
    public async Task What_cannot_be_is_refused_in_a_sentence(string options, string cause) => Assert.Contains(
        cause, await CommandLine.RefusalAsync(["power", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]), StringComparison.Ordinal);

    [Theory]
    [InlineData("r1,r2,t,n\n50,inf,2,1.5\n50,0,2,1.5\n", "a.csv, line 3: r2 is 0")]
    [InlineData("nominal,tolerance [%],r1,r2,t,n\n10,1,50,inf,2,1.5\n", "must be in dioptres")]
    [InlineData("apex [rad],u_apex,n\n0.09,0.0001,1.5\n", "give the unit of 'u_apex' too")]
    [InlineData("name,repeat,r1,r2,t,n\na,1,50,inf,2,1.5\na,2,51,inf,2,1.6\n", "n has more than one value")]
    public async Task A_bad_table_is_refused_with_its_place(string table, string cause) =>
        Assert.Contains(cause, await CommandLine.RefusalAsync("power", _folder.Write("a.csv", table)), StringComparison.Ordinal);

    private static async Task<JsonArray> LensesAsync(params string[] arguments) =>
        (await CommandLine.JsonAsync(["power", .. arguments]))["lenses"]!.AsArray();
}
