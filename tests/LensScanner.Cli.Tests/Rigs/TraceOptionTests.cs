using LensScanner.Cli.Shell;
using LensScanner.Devices.Tracing;

namespace LensScanner.Cli.Tests.Rigs;

public sealed class TraceOptionTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("doctor --no-beam", "stage", "detector", "SDP810 at 0x25 on simulated")]
    [InlineData("scan --from -3 --to 3 --points 5 --back-face dead", "stage", "detector", "BME280 at 0x77 on simulated")]
    [InlineData("flow watch --seconds 0.1", "SDP810 at 0x25 on simulated")]
    public async Task The_traffic_of_each_device_is_recorded(string command, params string[] devices)
    {
        var (status, error) = await RunAsync($"{command} --seed 1", _folder.PathOf("trace.jsonl"));

        Assert.True(status == 0, error);
        var entries = File.ReadLines(_folder.PathOf("trace.jsonl")).Select(TraceEntry.Parse).ToList();
        Assert.Single(entries, entry => entry.Settings is not null);
        Assert.All(devices, device => Assert.Contains(entries, entry => entry.Device == device && entry.Event == TraceEvent.Received));
    }

    [Theory]
    [InlineData("doctor")]
    [InlineData("scan")]
    [InlineData("monitor --at 1")]
    [InlineData("rig calibrate --radius 50 --u-radius 0.001")]
    [InlineData("serve --urls http://127.0.0.1:0")]
    public async Task A_file_that_is_no_trace_is_refused_and_kept(string command)
    {
        var notes = _folder.Write("notes.txt", "mine");

        var (status, error) = await RunAsync(command, notes);

        Assert.Equal((1, "mine"), (status, File.ReadAllText(notes)));
        Assert.Contains("is not a trace", error, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private async Task<(int Status, string Error)> RunAsync(string command, string trace)
    {
        using StringWriter output = new(), error = new();
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        string[] arguments = [.. command.Split(' '), "--trace", trace, "--data", _folder.Root];
        var status = await Application.RunAsync(arguments, new(output, error, () => null, TimeProvider.System), deadline.Token);
        return (status, error.ToString());
    }
}
