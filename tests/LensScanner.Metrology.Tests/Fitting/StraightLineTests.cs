using LensScanner.Metrology.Fitting;
using static LensScanner.Testing.Numbers;

namespace LensScanner.Metrology.Tests.Fitting;

/// <summary>Pearson and York, ISO/TS 28037 and GUM H.3, with uncertainties linearised at the adjusted points and not scaled.</summary>
public class StraightLineTests
{
    [Theory]
    [InlineData("pearson_york")]
    [InlineData("iso28037_6_equal")]
    [InlineData("iso28037_6_unequal")]
    [InlineData("iso28037_7_xy")]
    [InlineData("iso28037_8_correlated")]
    [InlineData("iso28037_9_cov")]
    [InlineData("iso28037_10_cov")]
    [InlineData("gum_h3_thermometer")]
    public void Reference_lines_match_to_eight_digits(string name)
    {
        var expected = ReferenceData.Rows("line/expected.csv").Single(row => row["case"] == name);

        var line = Fit(name);

        AssertDigits(Parse(expected["a"]), line.Intercept.Value, 8);
        AssertDigits(Parse(expected["b"]), line.Slope.Value, 8);
        AssertDigits(Parse(expected["u_a"]), line.Intercept.StandardUncertainty, 8);
        AssertDigits(Parse(expected["u_b"]), line.Slope.StandardUncertainty, 8);
        AssertDigits(Parse(expected["cov_ab"]), line.Covariance, 7.5);
        AssertDigits(expected["chi2"] == "" ? 0 : Parse(expected["chi2"]), line.ChiSquared ?? 0, 8);
        Assert.Equal(Parse(expected["dof"]), line.DegreesOfFreedom);
    }

    [Theory]
    [InlineData("iso28037_6_equal", 0.5, "4.9133", "0.3220")]
    [InlineData("iso28037_6_unequal", 1.0, "4.6743", "0.5332")]
    public void A_line_is_read_backwards(string name, double uY, string x, string uX)
    {
        var found = Fit(name).XAt(10.5, uY);

        AssertPrinted(x, found.Value);
        AssertPrinted(uX, found.StandardUncertainty);
    }

    [Fact]
    public void The_thermometer_is_corrected_at_30_degrees()
    {
        var line = Fit("gum_h3_thermometer");

        AssertPrinted("0.003498", line.Scatter!.Value);
        AssertPrinted("-0.9304", line.Correlation);
        AssertPrinted("-0.14938", line.YAt(10).Value);
        AssertPrinted("0.00414", line.YAt(10).StandardUncertainty);
    }

    [Fact]
    public void A_matrix_that_is_no_covariance_is_refused()
    {
        var data = FitData.FromPoints([1, 2], 0, [1, 2], 1) with { InputCovariance = new double[,] { { 1, 2 }, { 2, 1 } } };

        Assert.Contains("negative variance", Assert.Throws<BadInputException>(() => StraightLine.Fit(data)).Message, StringComparison.Ordinal);
    }

    private static StraightLine Fit(string name)
    {
        var rows = ReferenceData.Rows($"line/{name}.csv");
        Series Optional(string column) => rows[0].GetValueOrDefault(column, "") == "" ? default(Series) : rows.Column(column);
        return StraightLine.Fit(FitData.FromPoints(rows.Column("x"), Optional("u_x"), rows.Column("y"), Optional("u_y")) with
        {
            Correlation = Optional("r"),
            InputCovariance = Matrix($"line/{name}_Ux.csv"),
            OutputCovariance = Matrix($"line/{name}_Uy.csv"),
        });
    }

    private static double[,]? Matrix(string file) => !File.Exists(ReferenceData.PathOf(file)) ? null
        : MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfRows(ReferenceData.Rows(file).Select(row => row.Values.Select(Parse))).ToArray();
}
