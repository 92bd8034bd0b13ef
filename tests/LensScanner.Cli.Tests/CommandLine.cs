using System.Text.Json.Nodes;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Tests;

/// <summary>A command, run in this process as a user would type it.</summary>
internal sealed record CommandLine(int Status, string Out, string Error)
{
    public static Task<CommandLine> RunAsync(params string[] arguments) => RunAsync(arguments, [], CancellationToken.None);

    /// <param name="answers">What the user types at each question.</param>
    public static async Task<CommandLine> RunAsync(string[] arguments, string[] answers, CancellationToken cancellation)
    {
        using StringWriter output = new(), error = new();
        var typed = new Queue<string>(answers);
        var terminal = new Terminal(
            TextWriter.Synchronized(output), TextWriter.Synchronized(error), () => typed.TryDequeue(out var line) ? line : null, TimeProvider.System);
        var status = await Application.RunAsync(arguments, terminal, cancellation);
        return new CommandLine(status, output.ToString(), error.ToString());
    }

    /// <summary>Runs with --json, and expects success.</summary>
    public static async Task<JsonNode> JsonAsync(params string[] arguments)
    {
        var run = await RunAsync([.. arguments, "--json"]);
        Assert.True(run.Status == 0, run.Error);
        return JsonNode.Parse(run.Out)!;
    }

    /// <summary>Expects status 1 and a single line of explanation, which it returns.</summary>
    public static async Task<string> RefusalAsync(params string[] arguments)
    {
        var run = await RunAsync(arguments);
        Assert.Equal(1, run.Status);
        return Assert.Single(run.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }
}
