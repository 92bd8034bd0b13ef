using System.Diagnostics;
using System.Text.Json.Nodes;

namespace LensScanner.Benchmarks;

/// <summary>Runs the Python scripts in peers/, which need numpy and scipy (Debian: python3-scipy).</summary>
internal static class Peer
{
    /// <summary>The script's one JSON object. The variable PYTHON names the interpreter.</summary>
    public static JsonNode Run(string script, params string[] arguments) => JsonNode.Parse(Output(Command(script, arguments)))!;

    public static string[] Command(string script, params string[] arguments) =>
        [Environment.GetEnvironmentVariable("PYTHON") ?? "python3", Path.Combine(AppContext.BaseDirectory, "peers", script), .. arguments];

    public static string Output(string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{string.Join(' ', command)} failed.");
    }
}
