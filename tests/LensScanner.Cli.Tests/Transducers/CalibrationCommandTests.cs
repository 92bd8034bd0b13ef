using System.Text.Json.Nodes;
using static LensScanner.Testing.Numbers;

namespace LensScanner.Cli.Tests.Transducers;

public sealed class CalibrationCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("Norris", "linear", "1")]
    [InlineData("Pontius", "polynomial:2", "2")]
    [InlineData("Filip", "polynomial:10", "10")]
    [InlineData("Longley", "linear", "1,1,1,1,1,1")]
    public async Task The_NIST_linear_sets_give_their_certified_values_through_both_commands(string set, string model, string degrees)
    {
        var lines = await File.ReadAllLinesAsync(ReferenceData.PathOf($"nist/{set}.dat"));
        var data = lines[Array.FindLastIndex(lines, line => line.StartsWith("Data:", StringComparison.Ordinal))..];
        var table = _folder.Write("set.txt", string.Join('\n', data).Replace("Data:", "", StringComparison.Ordinal));
        var certified = ReferenceData.Rows("nist/certified.csv").Where(row => row["dataset"] == set && row["parameter"][0] == 'B').ToList();
        var saved = _folder.PathOf("model.json");

        var coefficients = (await RunAsync("calibration", table, "--output", "y", "--model", model))["models"]![0]!["coefficients"]!.AsArray();
        await RunAsync(
            "transducer", "fit", table, "--output", "y", "--degrees", degrees, "--cross-degree", "1", "--variable", "plain", "--weighting", "absolute",
            "--save", saved);
        var exported = (await CommandLine.RunAsync("transducer", "export", saved)).Out.Split('\n').Where(line => line is ['c', ',', ..])
            .Select(line => Parse(line.Split(',')[^1])).ToList();

        // The export lists the last input's term first.
        exported = set == "Longley" ? [exported[0], .. exported.Skip(1).Reverse()] : exported;
        Assert.Equal((certified.Count, certified.Count), (coefficients.Count, exported.Count));
        foreach (var (term, row) in certified.Index())
        {
            AssertDigits(Parse(row["value"]), (double)coefficients[term]!["value"]!, 7);
            AssertDigits(Parse(row["sd"]), (double)coefficients[term]!["u"]!, 7);
            AssertDigits(Parse(row["value"]), exported[term], 10);
        }
    }

    [Theory]
    [InlineData("belt-weigher.csv", "0.004", 4)]
    [InlineData("coating-gauge.csv", "0.02", 4)]
    [InlineData("xrf-analyser.csv", "0.03,0.03,0.03", 5)]
    public async Task Each_example_is_ranked_corrected_and_labelled_as_synthetic(string example, string noise, int count)
    {
        var json = await RunAsync("calibration", Checkout.PathOf($"examples/calibration/{example}"), "--output", "Z", "--model", "all", "--noise", noise);

        var models = json["models"]!.AsArray();
        var totals = models.Select(model => (double)model!["totalError"]!).ToList();
        Assert.Equal(count, models.Count);
        Assert.Equal(totals.Order(), totals);
        Assert.All(models, model => Assert.InRange((double)model!["correctedTotalError"]!, 0, 1.001 * (double)model["totalError"]!));
        Assert.All(models, model => Assert.All(model!["errors"]!.AsArray(), errors => Assert.True((double)errors!["calibrationVariance"]! > 0)));
        Assert.Contains("SYNTHETIC DATA", await File.ReadAllTextAsync((string)json["report"]!));
    }

    [Theory]
    [InlineData("J,Z\n0.1,1\n0.2,2\n", "all", "too few points")]
    [InlineData("J,Z\n0.1,1\n0.2,2\n0.3,3.1\n", "polynomial:2", "too few points")]
    [InlineData("J,Z\n0.1,1\n0.1,2\n0.1,3\n", "linear", "J is constant")]
    [InlineData("J,Z\n0.1,1\n0.1,2\n0.2,3\n0.2,3.1\n", "polynomial:2", "too few distinct values")]
    [InlineData("A,B,Z\n1,2,1\n2,4,2\n3,6,3.1\n4,8,4\n", "linear", "A and B are collinear")]
    [InlineData("J,Z\n0.1,1\n0.5,2\n1.2,3\n", "logarithmic", "line 4: J must be below 1")]
    [InlineData("J,Z\n0.1,1\n0.5,2\n0.7,3\n", "polynomial:9999", "M from 1 to 12")]
    public async Task Standards_that_cannot_give_the_model_are_refused_with_the_cause(string table, string model, string cause) =>
        Assert.Contains(cause, await CommandLine.RefusalAsync("calibration", _folder.Write("standards.csv", table), "--model", model));

    [Fact]
    public async Task A_column_name_stays_text_in_the_report()
    {
        var json = await RunAsync("calibration", _folder.Write("standards.csv", "<script>,<img>\n0.1,1\n0.2,2.1\n0.3,2.9\n0.4,4\n"), "--noise", "0.01");

        Assert.DoesNotMatch("<script|<img", await File.ReadAllTextAsync((string)json["report"]!));
    }

    [Fact]
    public async Task Z_is_the_output_wherever_it_stands_and_synthetic_air_is_real()
    {
        var table = _folder.Write("standards.csv", "# In synthetic air.\nZ,J\n1,0.1\n2,0.2\n3,0.3\n4,0.4\n");
        var json = await RunAsync("calibration", table, "--model", "linear");

        Assert.Equal(10, (double)json["models"]![0]!["coefficients"]![1]!["value"]!, 1e-9);
        Assert.DoesNotContain("SYNTHETIC", await File.ReadAllTextAsync((string)json["report"]!), StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private Task<JsonNode> RunAsync(params string[] arguments) => CommandLine.JsonAsync([.. arguments, "--data", _folder.Root]);
}
