using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;

namespace LensScanner.Cli.Shell;

internal static class Logging
{
    // The j format quotes and escapes strings, so that a name typed by a user cannot forge a line.
    private const string Template = "{Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {Level:u3} [{RunId}] {Message:j}{NewLine}";

    /// <summary>A person at a screen sees only warnings, which leaves the progress bar in peace. The file has it all.</summary>
    public static Logger Create(string dataFolder, Terminal terminal, bool verbose) => new LoggerConfiguration()
        .MinimumLevel.Is(verbose ? LogEventLevel.Debug : LogEventLevel.Information)
        .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
        .Enrich.FromLogContext()
        .Enrich.WithProperty("RunId", "-")
        .WriteTo.Sink(new WriterSink(terminal.Error), terminal.ErrorIsScreen && !verbose ? LogEventLevel.Warning : LogEventLevel.Debug)
        .WriteTo.File(
            Path.Combine(dataFolder, "logs", "lensscanner-.log"),
            outputTemplate: Template + "{Exception}",
            formatProvider: CultureInfo.InvariantCulture,
            shared: true,
            fileSizeLimitBytes: 20_000_000,
            rollingInterval: RollingInterval.Day,
            rollOnFileSizeLimit: true,
            retainedFileCountLimit: 31)
        .CreateLogger();

    private sealed class WriterSink(TextWriter writer) : ILogEventSink
    {
        private readonly MessageTemplateTextFormatter _formatter = new(Template, CultureInfo.InvariantCulture);

        public void Emit(LogEvent logEvent)
        {
            using var line = new StringWriter(CultureInfo.InvariantCulture);
            _formatter.Format(logEvent, line);
            writer.Write(line.ToString());
        }
    }
}
