using System.Text.Json.Nodes;

namespace LensScanner.Cli.Tests.Transducers;

public sealed class FlowModelCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_model_that_is_put_to_use_stays_in_use_until_it_is_reverted()
    {
        var table = _folder.Write("points.csv", "dP [Pa],Q [L/s]\n10,101\n50,139\n100,191\n150,240\n200,289\n250,341\n");
        var model = _folder.PathOf("unit.json");
        await JsonAsync("transducer", "fit", table, "--save", model);
        Assert.Equal("rig-file", (string?)(await JsonAsync("flow", "model"))["source"]);

        await JsonAsync("flow", "model", "--use", model);
        var shown = await JsonAsync("flow", "model");
        Assert.Equal("file", (string?)shown["source"]);
        Assert.Equal(250, (double)Assert.Single(shown["inputs"]!.AsArray())!["max"]!);
        Assert.Contains("Read from unit.json", (await CommandLine.RunAsync("flow", "model", "--data", _folder.Root)).Out, StringComparison.Ordinal);

        Assert.Equal(3, (await JsonAsync("flow", "model", "--revert"))["inputs"]!.AsArray().Count);
    }

    private Task<JsonNode> JsonAsync(params string[] arguments) => CommandLine.JsonAsync([.. arguments, "--data", _folder.Root]);
}
