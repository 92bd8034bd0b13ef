using LensScanner.Documents.Tables;

namespace LensScanner.Cli.Tests.Transducers;

public sealed class FlowCommandTests : IDisposable
{
    private const string Rig = """
        {
          "screen": { "distance": 100 },
          "stage": { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15 },
          "detector": { "driver": "conex-psd", "port": "simulated" },
          "sensors": [
            { "driver": "sdp810", "port": "simulated", "period": 0.05, "timeout": 60, "ambient": false,
              "readings": [{ "name": "dP", "of": "differentialPressure", "u": 0.05 }] },
            { "driver": "lps22hb", "port": "simulated", "period": 0.05, "timeout": 60, "ambient": false,
              "readings": [{ "name": "T", "of": "temperature", "u": 0.1 }, { "name": "P", "of": "pressure", "u": 0.05 }] }
          ],
          "flow": { "model": "simulated", "period": 0.1 },
          "simulation": { "seed": 1, "flow": { "rate": 0.3, "faults": [] } }
        }
        """;

    private readonly ScratchFolder _folder = new();

    [Fact]
    public async Task The_default_rig_is_watched_and_exported_with_nothing_set_up()
    {
        var json = await CommandLine.JsonAsync("flow", "watch", "--seconds", "1", "--seed", "1", "--data", _folder.Root);
        var export = await CommandLine.RunAsync("flow", "export", "--data", _folder.Root);

        Assert.True((bool)json["simulated"]!);
        Assert.Equal(4, json["sensors"]!.AsArray().Select(reading => (string?)reading!["sensor"]).Distinct().Count());
        Assert.StartsWith("# SIMULATED", export.Out, StringComparison.Ordinal);
        var flows = TableReader.Read(_folder.Write("history.csv", export.Out)).Require("Q").Numbers(Allow.Empty).Where(double.IsFinite).ToList();
        Assert.NotEmpty(flows);
        Assert.All(flows, flow => Assert.InRange(flow, 0.34, 0.56));
    }

    [Fact]
    public async Task A_table_is_captured_fitted_and_then_used_for_the_live_flow()
    {
        var (table, rig) = (_folder.PathOf("table.csv"), _folder.Write("rig.json", Rig));
        string[] capture = ["flow", "capture", table, "--rig", rig, "--unit", "L/s", "--seconds", "0.1", "--data", _folder.Root];

        var typed = await CommandLine.RunAsync(capture, ["100", "0,2", "9000", "150", "200", "260", "350", "450", "600"], CancellationToken.None);
        await CommandLine.JsonAsync([.. capture, "--reference", "750"]);
        await CommandLine.JsonAsync("transducer", "fit", table, "--inputs", "dP", "--save", _folder.PathOf("own.json"), "--data", _folder.Root);
        _folder.Write("rig.json", Rig.Replace("\"model\": \"simulated\"", "\"model\": \"own.json\"", StringComparison.Ordinal));
        await CommandLine.JsonAsync("flow", "watch", "--rig", rig, "--seconds", "0.3", "--data", _folder.Root);
        var history = await CommandLine.JsonAsync("flow", "export", "--data", _folder.Root);

        Assert.Contains("'0,2' is not a number", typed.Out);
        Assert.Contains("outside its sensor's range", typed.Out);
        Assert.Equal(8, TableReader.Read(table).RowCount);
        Assert.Equal(0.3, (double)history["samples"]!.AsArray().First(sample => sample!["flow"] is not null)!["flow"]!["value"]!, 0.003);
    }

    [Fact]
    public async Task A_file_that_is_not_such_a_table_is_left_alone()
    {
        var other = _folder.Write("notes.csv", "a,b\n1,2\n");

        Assert.Contains("nothing is added", await CommandLine.RefusalAsync("flow", "capture", other, "--reference", "0.3", "--data", _folder.Root));
        Assert.Equal("a,b\n1,2\n", await File.ReadAllTextAsync(other));
    }

    [Fact]
    public async Task A_watch_that_never_gets_a_flow_is_a_rig_fault()
    {
        var rig = _folder.Write("rig.json", Rig.Replace("[]", """[{ "reading": "P", "kind": "dead" }]""", StringComparison.Ordinal));

        var run = await CommandLine.RunAsync("flow", "watch", "--rig", rig, "--seconds", "0.2", "--data", _folder.Root);

        Assert.Equal(2, run.Status);
        Assert.Contains("LPS22HB at 0x5C on simulated does not answer", run.Error);
    }

    [Theory]
    [InlineData("\"of\": \"pressure\"", "\"of\": \"humidity\"", "line 9", "must be one of pressure, temperature")]
    [InlineData("\"name\": \"P\"", "\"name\": \"T\"", "line 9", "name of another reading")]
    [InlineData("\"driver\": \"sdp810\"", "\"driver\": \"sdp810\", \"address\": \"0x44\"", "line 6", "\"0x25\", \"0x26\"")]
    [InlineData("\"u\": 0.1", "\"u\": 0.1, \"band\": [24, 18]", "line 9", "the smaller first")]
    [InlineData("\"sdp810\", \"port\": \"simulated\"", "\"sdp810\", \"port\": \"COM3\"", "line 6", "must be an I²C bus")]
    [InlineData("\"name\": \"P\"", "\"name\": \"p_abs\"", "flow model", "takes P")]
    public async Task A_mistake_in_the_sensors_is_named(string sound, string mistaken, string place, string cause)
    {
        var rig = _folder.Write("rig.json", Rig.Replace(sound, mistaken, StringComparison.Ordinal));

        var refusal = await CommandLine.RefusalAsync("flow", "watch", "--rig", rig, "--data", _folder.Root);

        Assert.Contains(place, refusal);
        Assert.Contains(cause, refusal);
    }

    public void Dispose() => _folder.Dispose();
}
