using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace LensScanner.EndToEnd.Tests;

/// <summary>The <c>lensscanner</c> executable, as a process of its own. Disposing it kills what is still running.</summary>
internal sealed class Tool : IDisposable
{
    /// <summary>Only a hang takes this long.</summary>
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(4);

    private readonly Process _process;
    private readonly StringBuilder _out = new();
    private readonly StringBuilder _error = new();

    /// <param name="input">Its standard input.</param>
    public Tool(string workingFolder, string[] arguments, string input = "", Dictionary<string, string>? environment = null)
    {
        // Tests that a shell has put in the background ignore Ctrl-C, and so would their children.
        string[] launcher = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        string[] command = [.. launcher, Path.Combine(AppContext.BaseDirectory, "lensscanner"), .. arguments];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = workingFolder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_out, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _process.StandardInput.Write(input);
        _process.StandardInput.Close();
    }

    public string Out => Read(_out);

    public string Error => Read(_error);

    /// <summary>Runs with --json to its end, and expects success.</summary>
    public static async Task<JsonNode> JsonAsync(string workingFolder, params string[] arguments)
    {
        using var tool = new Tool(workingFolder, [.. arguments, "--json"]);
        Assert.True(await tool.ExitAsync() == 0, tool.Error);
        return JsonNode.Parse(tool.Out)!;
    }

    /// <returns>The exit status.</returns>
    public async Task<int> ExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Deadline);
        return _process.ExitCode;
    }

    /// <summary>Waits until something holds, and fails if the process ends first.</summary>
    public async Task UntilAsync(Func<bool> condition)
    {
        for (var watch = Stopwatch.StartNew(); !condition(); await Task.Delay(20))
        {
            Assert.True(!_process.HasExited && watch.Elapsed < Deadline, $"The wait was in vain. {Error}");
        }
    }

    /// <param name="name">Such as INT, which is Ctrl-C, TERM or KILL.</param>
    public void Signal(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals to send.");
        using var kill = Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", name, _process.Id.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line).Append(line is null ? "" : "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
