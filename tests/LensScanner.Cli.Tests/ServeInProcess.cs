using System.Text.Json.Nodes;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Tests;

/// <summary><c>lensscanner serve</c>, in this process, on a free port of loopback.</summary>
internal sealed class ServeInProcess : IAsyncDisposable
{
    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(2);

    private readonly CancellationTokenSource _ending = new();
    private Task _running = Task.CompletedTask;

    public HttpClient Client { get; } = new(new HttpClientHandler { UseProxy = false });

    /// <summary>What the command printed once it was listening.</summary>
    public JsonNode Announcement { get; private set; } = null!;

    public static async Task<ServeInProcess> StartAsync(params string[] options)
    {
        var service = new ServeInProcess();
        using var output = new FirstLine();
        var terminal = new Terminal(output, TextWriter.Null, () => null, TimeProvider.System);
        service._running = Task.Run(() => Application.RunAsync(["serve", "--urls", "http://127.0.0.1:0", "--json", .. options], terminal, service._ending.Token));
        service.Announcement = JsonNode.Parse(await output.Written.Task.WaitAsync(Deadline))!;
        Assert.Null((string?)service.Announcement["error"]);
        service.Client.BaseAddress = new((string)service.Announcement["urls"]![0]!);
        return service;
    }

    public async ValueTask DisposeAsync()
    {
        await _ending.CancelAsync();
        await _running.WaitAsync(Deadline);
        _ending.Dispose();
        Client.Dispose();
    }

    private sealed class FirstLine : StringWriter
    {
        public TaskCompletionSource<string> Written { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void WriteLine(string? value) => Written.TrySetResult(value ?? "");
    }
}
