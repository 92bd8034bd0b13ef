using LensScanner.Metrology.Fitting;
using static LensScanner.Testing.Numbers;

namespace LensScanner.Metrology.Tests.Fitting;

/// <summary>NIST's Statistical Reference Datasets, to seven digits in every value and standard deviation.</summary>
public class NistTests
{
    [Theory]
    [InlineData("Norris", 1)]
    [InlineData("Pontius", 2)]
    [InlineData("Filip", 10)]
    public void Polynomials_match_the_certified_values(string set, int degree)
    {
        var rows = Data(set);
        var powers = Enumerable.Range(0, degree + 1).Select(power => rows.Select(row => Math.Pow(row[1], power)).ToArray());

        AssertCertified(set, FitLinear(rows, [.. powers]));
    }

    [Fact]
    public void Longley_matches_the_certified_values()
    {
        var rows = Data("Longley");
        var columns = Enumerable.Range(0, 7).Select(column => rows.Select(row => column == 0 ? 1 : row[column]).ToArray());

        AssertCertified("Longley", FitLinear(rows, [.. columns]));
    }

    [Theory]
    [InlineData("Misra1a", 1)]
    [InlineData("Misra1a", 2)]
    [InlineData("Eckerle4", 1)]
    [InlineData("Eckerle4", 2)]
    [InlineData("Thurber", 1)]
    [InlineData("Thurber", 2)]
    public void Nonlinear_sets_match_from_either_start(string set, int start)
    {
        var model = set switch
        {
            "Misra1a" => new FunctionModel((x, b) => b[0] * (1 - Math.Exp(-b[1] * x))),
            "Eckerle4" => new FunctionModel((x, b) => b[0] / b[1] * Math.Exp(-0.5 * Math.Pow((x - b[2]) / b[1], 2))),
            _ => new FunctionModel((x, b) => (b[0] + (x * (b[1] + (x * (b[2] + (x * b[3])))))) / (1 + (x * (b[4] + (x * (b[5] + (x * b[6]))))))),
        };
        var rows = Data(set);
        var starts = Words(set).Where(words => words is [['b', _], "=", _, _, _, _]).Select(words => Parameter.Free(words[0], Parse(words[1 + start])));
        var data = FitData.FromPoints([.. rows.Select(row => row[1])], 0, [.. rows.Select(row => row[0])], 1);

        AssertCertified(set, Fitter.Fit(model, data, [.. starts]));
    }

    private static FitResult FitLinear(List<double[]> rows, double[][] columns) => Fitter.Fit(
        new LinearModel(),
        new FitData(rows.Count, [.. columns.Select(column => new Variable("x", column))], [new("y", rows.Select(row => row[0]).ToArray(), 1)]),
        [.. columns.Select((_, term) => Parameter.Free($"B{term}"))]);

    private static void AssertCertified(string set, FitResult fit)
    {
        var certified = ReferenceData.Rows("nist/certified.csv").Where(row => row["dataset"] == set).ToList();
        var parameters = certified.Where(row => row["parameter"] is ['B' or 'b', ..]).ToList();
        Assert.Equal(parameters.Count, fit.Values.Count);
        foreach (var (index, row) in parameters.Index())
        {
            AssertDigits(Parse(row["value"]), fit.Values[index], 7);
            AssertDigits(Parse(row["sd"]), fit.Uncertainty(index) * fit.ScatterRatio, 7);
        }

        AssertDigits(Parse(certified.Single(row => row["parameter"] == "residual_sd")["value"]), fit.ScatterRatio, 7);
    }

    private static List<string[]> Words(string set) =>
        [.. File.ReadLines(ReferenceData.PathOf($"nist/{set}.dat")).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))];

    private static List<double[]> Data(string set)
    {
        var lines = Words(set);
        return [.. lines.Skip(lines.FindLastIndex(words => words is ["Data:", ..]) + 1).Where(words => words.Length > 1)
            .Select(words => Array.ConvertAll(words, Parse))];
    }
}
