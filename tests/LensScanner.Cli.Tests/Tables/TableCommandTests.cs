using System.Text.Json.Nodes;

namespace LensScanner.Cli.Tests.Tables;

/// <summary>What the commands make of tables that people really have, and what they say of them.</summary>
public sealed class TableCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // On the exact line y = 2x, each point has the variance u_y² + 4·u_x² − 4·r·u_x·u_y = 0.09 + 0.04 − 0.06, and Σ(x − x̄)² = 2.
    [Theory]
    [InlineData("x,u_x,y,u_y,rho", "0.1", "0.5")]
    [InlineData("X,sX,Y,sY,rXY", "0.1", "0.5")]
    [InlineData("x,x_err,y,y_err,corr", "0.1", "0.5")]
    [InlineData("x,dx,y,dy,ρ(xy)", "0.1", "0.5")]
    [InlineData("x,SD,y,SD,err.corr", "0.1", "0.5")]
    [InlineData("x,err,y,err,Correlation", "0.1", "50%")]
    [InlineData("x [mm],u_x [µm],y,u_y,r [%]", "100", "50")]
    [InlineData("A(X),B(xEr±),C(Y),D(yEr±),r", "0.1", "0.5")]
    public async Task A_line_finds_its_uncertainties_and_their_correlation(string header, string uX, string r)
    {
        var json = await CommandLine.JsonAsync("line", Write($"{header}\n1,{uX},2,0.3,{r}\n2,{uX},4,0.3,{r}\n3,{uX},6,0.3,{r}\n"));

        Assert.Equal(Math.Sqrt(0.07 / 2), (double)json["slope"]!["u"]!, 1e-9);
        Assert.Equal(["x", "u_x", "y", "u_y", "r"], json["columns"]!["used"]!.AsArray().Select(column => (string?)column!["role"]));
    }

    [Fact]
    public async Task A_line_takes_named_columns_and_leaves_a_density_unused()
    {
        var json = await CommandLine.JsonAsync("line", Write("P,u_P,dP,u_dP,rho\n1,0,2,0.3,1.2\n2,0,4,0.3,1.2\n3,0,6,0.3,1.2\n"), "--x", "P", "--y", "dP");

        Assert.Equal(0.3 / Math.Sqrt(2), (double)json["slope"]!["u"]!, 1e-9);
        Assert.Equal("rho", (string?)Assert.Single(json["columns"]!["unused"]!.AsArray()));
    }

    // With exact x and equal weights: slope = Σ(x − x̄)·y / Σ(x − x̄)² = 20100 / 1e7, and u(y) at x̄ is 0.1/√5.
    [Fact]
    public async Task A_line_far_from_zero_is_fitted()
    {
        double[] y = [1.0, 3.1, 4.9, 7.0, 9.1];
        var rows = y.Select((value, point) => FormattableString.Invariant($"{470_000_000_000_000 + (1000 * point)},{value},0.1\n"));

        var json = await CommandLine.JsonAsync("line", Write("x,y,u_y\n" + string.Concat(rows)), "--at-x", "470000000002000", "--at-y", "5.02", "--u-at-y", "0");

        Assert.Equal(0.00201, (double)json["slope"]!["value"]!, 1e-12);
        Assert.Equal(0.1 / Math.Sqrt(1e7), (double)json["slope"]!["u"]!, 1e-12);
        Assert.Equal(5.02 - (0.00201 * 470_000_000_002_000), (double)json["intercept"]!["value"]!, 1.0);
        Assert.Equal(-470_000_000_002_000 * 1e-9, (double)json["covariance"]!, 1e-3);
        Assert.Equal(5.02, (double)json["y"]!["value"]!, 1e-9);
        Assert.Equal(0.1 / Math.Sqrt(5), (double)json["y"]!["u"]!, 1e-9);
        Assert.Equal(470_000_000_002_000, (double)json["x"]!["value"]!, 0.1);
    }

    [Theory]
    [InlineData("r1 [in],r2,t,n\n2.03,inf,3.6,1.5168", "r1", 0.005 * 25.4)]
    [InlineData("r1 [m],r2,t,n\n0.05,inf,3.6,1.5168", "r1", 5)]
    [InlineData("r1,r2,t [in],n\n50,-50,0.14,1.5168", "t", 0.005 * 25.4)]
    [InlineData("apex [mrad],n\n95,1.5168", "apex", 0.0005 * 180 / Math.PI)]
    public async Task The_last_digit_is_that_of_the_unit_written(string table, string input, double halfWidth) =>
        Assert.Equal(halfWidth / Math.Sqrt(3), UncertaintyOf(await CommandLine.JsonAsync("power", Write(table)), input), 1e-12);

    [Theory]
    [InlineData("r1_err", "0.5")]
    [InlineData("u_r1", "1%")]
    [InlineData("u(r1) [%]", "1")]
    public async Task A_lens_takes_its_uncertainties_in_other_forms(string header, string cell) =>
        Assert.Equal(0.5, UncertaintyOf(await CommandLine.JsonAsync("power", Write($"r1,{header},r2,t,n\n50,{cell},inf,3.6,1.5168")), "r1"), 1e-12);

    [Fact]
    public async Task A_serial_number_or_a_semi_diameter_is_no_uncertainty()
    {
        var json = await CommandLine.JsonAsync("power", Write("r1,SD,r2,t,n,SN\n500,12.7,inf,3.6,1.5168,0.1"));
        Assert.Equal(["SD", "SN"], json["columns"]!["unused"]!.AsArray().Select(header => (string?)header));
    }

    [Fact]
    public async Task A_bare_uncertainty_beside_inches_is_in_mm_with_a_warning()
    {
        var json = await CommandLine.JsonAsync("power", Write("r1 [in],u_r1,r2,t,n\n2.03,0.01,inf,3.6,1.5168"));

        Assert.Equal(0.01, UncertaintyOf(json, "r1"));
        Assert.Contains("unit-assumed", json["warnings"]!.AsArray().Select(warning => (string?)warning!["code"]));
    }

    [Fact]
    public async Task Repeats_of_a_name_typed_in_different_ways_are_one_lens()
    {
        var json = await CommandLine.JsonAsync("power", Write("name,repeat,r1,r2,t,n\nÉté,1,50.1,inf,3.6,1.5\nE\u0301te\u0301,2,50.2,,,\nÉTÉ,3,50.3,,,"));
        Assert.Equal(0.1 / Math.Sqrt(3), UncertaintyOf(json, "r1"), 1e-9);
    }

    [Fact]
    public async Task A_tolerance_in_per_cent_is_not_taken_for_dioptres() =>
        Assert.Contains("cannot be in per cent", await CommandLine.RefusalAsync("power", Write("r1,r2,t,n,nominal,tolerance\n50,inf,3.6,1.5168,10,2%")));

    [Fact]
    public async Task Every_command_says_what_it_used_and_what_it_did_not()
    {
        var model = _folder.PathOf("model.json");
        var points = Write("x,y,spare\n1,2.1,7\n2,3.9,8.5\n3,6.2,7\n4,7.9,9\n5,10.1,7\n6,12,8\n");
        string[] choice = ["--inputs", "x", "--output", "y", "--data", _folder.Root];
        string[][] commands =
        [
            ["line", points],
            ["calibration", points, .. choice],
            ["transducer", "fit", points, "--save", model, .. choice],
            ["transducer", "apply", model, points],
            ["transducer", "adjust", model, points, "--data", _folder.Root],
            ["fit", _folder.Write("spots.csv", "h,b,spare\n4,20.2,1\n5,25.3,7\n6,30.6,3\n"), "--distance", "100"],
            ["power", _folder.Write("lens.csv", "r1,r2,t,n,spare\n50,inf,3.6,1.5168,7\n")],
        ];
        foreach (var command in commands)
        {
            var json = await CommandLine.JsonAsync(command);
            var text = (await CommandLine.RunAsync(command)).Out;

            Assert.NotEmpty(json["columns"]!["used"]!.AsArray());
            Assert.Contains("spare", json["columns"]!["unused"]!.AsArray().Select(header => (string?)header));
            Assert.Contains("unused-columns", json["warnings"]!.AsArray().Select(warning => (string?)warning!["code"]));
            Assert.Matches(@"\nColumns +\w.*\nNot used +.*spare", text);
        }
    }

    private static double UncertaintyOf(JsonNode power, string input) =>
        (double)power["lenses"]![0]!["budget"]!.AsArray().Single(line => (string?)line!["name"] == input)!["u"]!;

    private string Write(string table) => _folder.Write("table.csv", table);
}
