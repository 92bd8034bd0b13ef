using System.Text;
using System.Text.Json.Nodes;

namespace LensScanner.Cli.Tests.Transducers;

public sealed class TransducerCommandTests : IDisposable
{
    // As version 1 wrote it: y = 15 + 10·t, with t from −1 at x = 0 to 1 at x = 10. Later versions must still read it.
    private const string Version1 = """
        { "format": "lensscanner-transducer", "version": 1, "characteristics": [{
          "output": { "name": "y", "unit": "V", "min": 5, "max": 25, "variable": "plain" },
          "inputs": [{ "name": "x", "unit": "kPa", "min": 0, "max": 10, "variable": "plain" }],
          "polynomial": { "terms": [[0], [1]], "coefficients": [15, 10] },
          "covariance": [[0.0016, 0], [0, 0.01]], "weighting": { "kind": "absolute", "floor": 1 },
          "scatter": 0.03, "degreesOfFreedom": 20000, "modelErrors": [], "referenceUncertainty": 0, "synthetic": false, "degrees": [1] }] }
        """;

    private readonly ScratchFolder _folder = new();

    private string Model => _folder.PathOf("model.json");

    [Fact]
    public async Task A_type_is_fitted_a_unit_adjusted_and_readings_evaluated()
    {
        var fit = await FitAsync(Example("type.csv"), "--output", "Q");
        var ofType = await CommandLine.JsonAsync("transducer", "apply", Model, Example("readings.csv"));
        var adjusted = await CommandLine.JsonAsync("transducer", "adjust", Model, Example("unit.csv"), "--save", Model, "--data", _folder.Root);
        var ofUnit = await CommandLine.JsonAsync("transducer", "apply", Model, Example("readings.csv"));

        // The roots of 95·Q + 315·Q² = 100 and of 97.85·Q + 346.5·Q² = 100.
        Assert.Equal(0.432473, (double)ofType["values"]![2]!["value"]!, (double)ofType["values"]![2]!["U"]! / 2);
        Assert.Equal(0.414264, (double)ofUnit["values"]![2]!["value"]!, (double)ofUnit["values"]![2]!["U"]! / 2);
        Assert.Equal(3, fit["degrees"]!.AsArray().Count);
        Assert.Equal(6, adjusted["bestPoints"]!.AsArray().Count);
        Assert.Equal([false, false, false, false, true], ofUnit["values"]!.AsArray().Select(value => (bool)value!["extrapolated"]!));
        Assert.Equal("extrapolation", (string?)Assert.Single(ofUnit["warnings"]!.AsArray())!["code"]);
        var page = await File.ReadAllTextAsync((string)fit["report"]!);
        Assert.All(["SYNTHETIC DATA", "Residual map", "at several values of T"], text => Assert.Contains(text, page));
    }

    [Fact]
    public async Task The_exported_powers_give_what_apply_gives()
    {
        await FitAsync(Example("type.csv"));
        await CommandLine.JsonAsync("transducer", "adjust", Model, Example("unit.csv"), "--save", Model, "--data", _folder.Root);

        var form = await CommandLine.JsonAsync("transducer", "export", Model);
        var applied = await CommandLine.JsonAsync("transducer", "apply", Model, _folder.Write("one.csv", "dP,T,P\n77,301,104\n"));

        double[] variables = [Math.Log(77), 301, 104];
        Assert.StartsWith("Q = (exp(Σ c[i][j][k] · (ln dP)^i · T^j · P^k))", (string?)form["formula"], StringComparison.Ordinal);
        Assert.Equal((double)applied["values"]![0]!["value"]!, (Math.Exp(Sum(form["coefficients"]!, 0)) * Sum(form["gain"]!, 0)) + (double)form["offset"]!, 1e-9);

        double Sum(JsonNode node, int level) =>
            node is JsonArray list ? list.Select((inner, power) => Sum(inner!, level + 1) * Math.Pow(variables[level], power)).Sum() : (double)node;
    }

    [Fact]
    public async Task A_version_1_model_is_read_in_any_encoding_and_readings_in_any_unit()
    {
        await File.WriteAllTextAsync(Model, Version1, Encoding.Unicode);

        var json = await CommandLine.JsonAsync("transducer", "apply", Model, _folder.Write("x.csv", "note;x [hPa];u_x [Pa]\nfirst;50,0;60\n"));

        Assert.Equal(15, (double)json["values"]![0]!["value"]!, 1e-12);
        Assert.Equal(0.13, (double)json["values"]![0]!["u"]!, 1e-9);
        Assert.Contains("cannot be turned into 'kPa'", await CommandLine.RefusalAsync("transducer", "apply", Model, _folder.Write("k.csv", "x [K]\n1\n")));
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2, \"new\": 1", "version 2")]
    [InlineData("lensscanner-transducer", "other", "not a transducer model")]
    [InlineData("[15, 10]", "[15]", "one coefficient")]
    [InlineData("[[0], [1]]", "[[0], [1000000]]", "degree from 0 to 12")]
    [InlineData("[[0], [1]]", "[[0], null]", "degree from 0 to 12")]
    [InlineData("[0, 0.01]", "[0, -0.01]", "negative variance")]
    [InlineData("\"max\": 10", "\"max\": 0", "range of x")]
    [InlineData("\"scatter\": 0.03,", "", "damaged")]
    [InlineData("\"name\": \"x\"", "\"name\": \"y\"", "cycle: y needs y")]
    [InlineData("}] }", "", "not the JSON")]
    public async Task A_damaged_or_newer_model_is_refused(string sound, string damaged, string cause)
    {
        await File.WriteAllTextAsync(Model, Version1.Replace(sound, damaged, StringComparison.Ordinal));

        Assert.Contains(cause, await CommandLine.RefusalAsync("transducer", "apply", Model, _folder.Write("x.csv", "x\n1\n")));
    }

    [Fact]
    public async Task An_assembly_feeds_one_model_from_another_across_units()
    {
        await FitAsync(_folder.Write("inner.csv", "v,x [Pa]\n0,0\n1,2000\n2,4000\n3,6000\n"));
        var assembly = _folder.PathOf("assembly.json");

        await CommandLine.JsonAsync("transducer", "assemble", _folder.Write("outer.json", Version1), Model, "--save", assembly);
        var json = await CommandLine.JsonAsync("transducer", "apply", assembly, _folder.Write("v.csv", "v,u_v\n2.5,0.03\n"));

        Assert.Equal(15, (double)json["values"]![0]!["value"]!, 1e-9);
        Assert.Equal(0.13, (double)json["values"]![0]!["u"]!, 1e-7);
    }

    [Fact]
    public async Task The_table_is_never_saved_over()
    {
        var table = _folder.Write("points.csv", "x,y\n1,2\n2,4.1\n3,5.9\n4,8\n");

        Assert.Contains("would overwrite", await CommandLine.RefusalAsync("transducer", "fit", table, "--save", table));
        Assert.StartsWith("x,y", await File.ReadAllTextAsync(table), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Columns_of_remarks_or_uncertainties_are_no_inputs()
    {
        var json = await FitAsync(_folder.Write("points.csv", "x,u_x,y,remark\n1,0.1,2,ok\n2,0.1,4.1,\n3,0.1,5.9,again\n4,0.1,8,\n"));

        Assert.Single(json["degrees"]!.AsArray());
        Assert.Equal(2, json["warnings"]!.AsArray().Count(warning => (string?)warning!["code"] == "ignored-column"));
    }

    [Fact]
    public async Task Too_many_inputs_are_refused()
    {
        var table = _folder.Write("wide.csv", "a,b,c,d,e,f,g,h,i,y\n1,2,3,4,5,6,7,8,9,10\n");

        Assert.Contains("the limit is 8", await CommandLine.RefusalAsync("transducer", "fit", table));
    }

    public void Dispose() => _folder.Dispose();

    private static string Example(string name) => Checkout.PathOf($"examples/flow/{name}");

    private Task<JsonNode> FitAsync(params string[] arguments) =>
        CommandLine.JsonAsync(["transducer", "fit", .. arguments, "--save", Model, "--data", _folder.Root]);
}
