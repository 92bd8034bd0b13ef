using System.CommandLine;
using LensScanner.Devices.Tracing;
using LensScanner.Metrology;

namespace LensScanner.Cli.Shell;

/// <summary>One run of a command. What is slow to load, such as the screen and the log, is made when first used.</summary>
internal sealed class CommandContext(ParseResult parsed, Terminal terminal, bool wantsJson, CancellationToken cancellation) : IDisposable
{
    private Screen? _screen;
    private Serilog.Core.Logger? _log;
    private WireTrace? _trace;

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    public bool WantsJson => wantsJson;

    public bool HasWrittenJson { get; private set; }

    /// <summary>Words for a person. With --json they go to standard error, to leave standard output to the JSON.</summary>
    public Screen Screen => _screen ??= wantsJson ? new Screen(terminal.Error, terminal.ErrorIsScreen) : new Screen(terminal.Out, terminal.OutIsScreen);

    /// <summary>Where runs, reports and logs are kept. For commands that have <see cref="CommonOptions.Data"/>.</summary>
    public string DataFolder => Path.GetFullPath(Get(CommonOptions.Data) ?? CommonOptions.DefaultDataFolder);

    /// <summary>Writes to standard error, and to a rolling file in the data folder.</summary>
    public Serilog.ILogger Log => _log ??= Logging.Create(DataFolder, terminal, Get(CommonOptions.Verbose));

    /// <summary>What <c>--trace</c> asks for, or null. The file is begun when this is first used.</summary>
    public WireTrace? Trace => _trace ??= Get(CommonOptions.Trace) is { } path ? StartTrace(path) : null;

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Loads the code that writes an answer, on another core while the command works. That is a third of a short command's time.</summary>
    public void Expect<T>() => new Thread(wantsJson ? AnswerJson.Prepare<T> : Screen.Prepare) { IsBackground = true }.Start();

    /// <summary>Gives the result in the form that was asked for.</summary>
    public void Show<T>(Func<T> answer, Action<Screen> forPeople)
    {
        if (wantsJson)
        {
            WriteJson(answer());
        }
        else
        {
            forPeople(Screen);
        }
    }

    /// <summary>Writes a table to standard output, bare or inside the JSON.</summary>
    public void Export(string id, Action<TextWriter> write)
    {
        if (!wantsJson)
        {
            write(terminal.Out);
            return;
        }

        using var csv = new StringWriter();
        write(csv);
        WriteJson(new ExportAnswer(id, csv.ToString()));
    }

    public void WriteJson<T>(T answer)
    {
        HasWrittenJson = true;
        terminal.Out.WriteLine(AnswerJson.Write(answer));
    }

    /// <summary>Writes a file whole or not at all, making its folder if need be.</summary>
    /// <returns>The file's full path.</returns>
    public static string Save(string path, string text)
    {
        try
        {
            var full = Path.GetFullPath(path);
            Directory.CreateDirectory(Path.GetDirectoryName(full)!);
            if (Directory.Exists(full))
            {
                throw new IOException("it is a folder.");
            }

            var draft = $"{full}.{Environment.ProcessId}.part";
            File.WriteAllText(draft, text);
            File.Move(draft, full, overwrite: true);
            return full;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{path} cannot be written: {error.Message}", error);
        }
    }

    public void Dispose()
    {
        _trace?.Dispose();
        _log?.Dispose();
    }

    private WireTrace StartTrace(string path)
    {
        try
        {
            return WireTrace.Create(path, terminal.Clock, Log);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"The trace {path} cannot be written: {error.Message}", error);
        }
    }
}
