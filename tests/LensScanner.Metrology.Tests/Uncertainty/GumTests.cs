using LensScanner.Metrology.Uncertainty;
using static LensScanner.Testing.Numbers;

namespace LensScanner.Metrology.Tests.Uncertainty;

public class GumTests
{
    internal static InputSet ReadInputs(string file) => new(ReferenceData.Rows($"gum/{file}").Select(row =>
        new Input(row["name"], Parse(row["value"]), Parse(row["u"]), row["unit"])
        {
            DegreesOfFreedom = Parse(row["dof"]),
            Distribution = Enum.Parse<Distribution>(row["distribution"], ignoreCase: true),
        }));

    [Fact]
    public void The_end_gauge_of_example_H1()
    {
        var expected = Expected("h1");

        var length = Gum.Propagate(
            x => x[0] + x[1] + x[2] + x[3] - (x[0] * ((x[7] * (x[5] + x[6])) + (x[4] * x[8]))), ReadInputs("h1_end_gauge.csv"), "nm", 0.99);

        Assert.Equal(expected["l"], length.Result.Value, 1e-6);
        AssertDigits(expected["u_c"], length.Result.StandardUncertainty, 8);
        AssertDigits(expected["dof_eff"], length.DegreesOfFreedom, 7);
        AssertDigits(expected["k99_dof16"], length.Result.CoverageFactor, 8);
        AssertDigits(expected["U99"], length.Result.ExpandedUncertainty, 8);
        Assert.All(length.Budget, line => Assert.Equal(expected[$"contribution_{line.Name}"], line.Contribution, 1e-6));
    }

    [Fact]
    public void The_impedance_of_example_H2_from_its_readings()
    {
        var rows = ReferenceData.Rows("gum/h2_observations.csv");

        var resistance = AssertImpedance("h2_observations", InputSet.FromJointRepeats([.. rows[0].Keys.Select(name => (name, rows.Column(name)))]));

        Assert.Equal(4, resistance.DegreesOfFreedom, 1e-9);
    }

    [Fact]
    public void The_impedance_of_example_H2_from_its_rounded_inputs()
    {
        var rows = ReferenceData.Rows("gum/h2_rounded_inputs.csv");
        var correlation = new double[3, 3];
        for (var i = 0; i < 9; i++)
        {
            correlation[i / 3, i % 3] = Parse(rows[i / 3][$"r_{rows[i % 3]["name"]}"]);
        }

        AssertImpedance("h2_rounded_inputs", new InputSet(rows.Select(row => new Input(row["name"], Parse(row["value"]), Parse(row["u"]))), correlation));
    }

    [Fact]
    public void Fully_correlated_errors_cancel_in_a_difference()
    {
        var inputs = new InputSet([new("a", 5, 0.3), new("b", 2, 0.1)], new double[,] { { 1, 1 }, { 1, 1 } });

        var difference = Gum.Propagate(x => x[0] - x[1], inputs, "");

        Assert.Equal(0.2, difference.Result.StandardUncertainty, 1e-12);
        Assert.Equal(-0.06, difference.Budget[^1].Variance, 1e-12);
    }

    [Fact]
    public void Impossible_correlations_are_refused()
    {
        Input[] inputs = [new("a", 0, 1), new("b", 0, 1), new("c", 0, 1)];

        var error = Assert.Throws<BadInputException>(() => new InputSet(inputs, new[,] { { 1, 0.9, -0.9 }, { 0.9, 1, 0.9 }, { -0.9, 0.9, 1 } }));

        Assert.Contains("a, b, c", error.Message, StringComparison.Ordinal);
    }

    // GUM table G.2, at 95.45 %.
    [Theory]
    [InlineData(1, "13.97")]
    [InlineData(4.9, "2.87")]
    [InlineData(10, "2.28")]
    [InlineData(100, "2.025")]
    [InlineData(double.PositiveInfinity, "2.000")]
    public void Coverage_factors_match_the_table(double degreesOfFreedom, string factor) => AssertPrinted(factor, Coverage.Factor(degreesOfFreedom));

    [Theory]
    [InlineData(50.21617, 0.0702, "50.216 ± 0.070")]
    [InlineData(50.21617, 0.0996, "50.22 ± 0.10")]
    [InlineData(-1234.5, 156, "-1230 ± 160")]
    [InlineData(-0.0004, 0.13, "0.00 ± 0.13")]
    [InlineData(2.10405e-7, 3.1e-9, "(2.104 ± 0.031)e-7")]
    [InlineData(100, 0, "100 ± 0")]
    public void Results_are_rounded_to_two_digits_of_the_uncertainty(double value, double uncertainty, string text) =>
        Assert.Equal(text, Rounding.Pair(value, uncertainty));

    private static Dictionary<string, double> Expected(string example) =>
        ReferenceData.Rows("gum/expected.csv").Where(row => row["case"] == example).ToDictionary(row => row["quantity"], row => Parse(row["value"]));

    private static Evaluation AssertImpedance(string example, InputSet inputs)
    {
        var expected = Expected(example);
        var results = new Dictionary<string, Evaluation>
        {
            ["R"] = Gum.Propagate(x => x[0] * Math.Cos(x[2]) / x[1], inputs, "Ω"),
            ["X"] = Gum.Propagate(x => x[0] * Math.Sin(x[2]) / x[1], inputs, "Ω"),
            ["Z"] = Gum.Propagate(x => x[0] / x[1], inputs, "Ω"),
        };
        foreach (var (name, result) in results)
        {
            AssertDigits(expected[name], result.Result.Value, 9);
            AssertDigits(expected[$"u_{name}"], result.Result.StandardUncertainty, 8);
        }

        Assert.All(["RX", "RZ", "XZ"], pair => AssertDigits(expected[$"r_{pair}"], results[pair[..1]].CorrelationWith(results[pair[1..]]), 8));
        return results["R"];
    }
}
