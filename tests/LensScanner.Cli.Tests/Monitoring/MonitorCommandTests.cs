namespace LensScanner.Cli.Tests.Monitoring;

public sealed class MonitorCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task ARecordingIsStoredListedExportedAndReported()
    {
        var json = await CommandLine.JsonAsync("monitor", "--seconds", "3", "--rate", "20", "--lens", "<b>eye</b>", "--seed", "1", "--data", _folder.Root);
        var list = await CommandLine.JsonAsync("monitor", "list", "--data", _folder.Root);
        var csv = await CommandLine.RunAsync("monitor", "export", "last", "--data", _folder.Root);
        var report = await File.ReadAllTextAsync((string)json["report"]!, TestContext.Current.CancellationToken);

        Assert.InRange((double)json["radius"]!["value"]!, 49.85, 50.15);
        Assert.Equal((string?)json["id"], (string?)list["recordings"]![0]!["id"]);
        Assert.Equal(json["samples"]!.AsArray().Count + 1, csv.Out.Count(character => character == '\n'));
        Assert.Contains("Simulated recording of &lt;b&gt;eye", report, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--at", "0", "off the axis")]
    [InlineData("--at", "40", "outside the stage's travel")]
    [InlineData("--seconds", "1e9", "31 days")]
    [InlineData("--rate", "5000", "readings a second")]
    [InlineData("--align-with", "nothing", "no run 'nothing'")]
    public async Task ABadPlanIsRefused(string option, string value, string cause) =>
        Assert.Contains(cause, await CommandLine.RefusalAsync("monitor", option, value, "--data", _folder.Root), StringComparison.Ordinal);
}
