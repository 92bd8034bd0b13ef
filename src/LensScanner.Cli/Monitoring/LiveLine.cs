using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Recordings;
using Spectre.Console;

namespace LensScanner.Cli.Monitoring;

/// <summary>The newest sample, on standard error: one line that changes on a screen, and otherwise a line each second.</summary>
internal static class LiveLine
{
    public static Task<T> ShowAsync<T>(Terminal terminal, string label, Func<Action<ScanEvent>, Task<T>> work)
    {
        var first = $"{label}  aligning";
        if (terminal.ErrorIsScreen)
        {
            return Screen.NewConsole(terminal.Error, isScreen: true).Status().StartAsync(Markup.Escape(first), status => work(news =>
                status.Status = Describe(news) is { } text ? Markup.Escape($"{label}  {text}") : status.Status));
        }

        terminal.Error.WriteLine(first);
        var shown = -1.0;
        return work(news =>
        {
            if (news is SamplesStored { Samples: [.., var last] } && Math.Floor(last.Seconds) > shown)
            {
                shown = Math.Floor(last.Seconds);
                terminal.Error.WriteLine($"{label}  {last.InWords()}");
            }
        });
    }

    private static string? Describe(ScanEvent news) => news switch
    {
        SamplesStored { Samples: [.., var last] } => $"{last.InWords()}  Ctrl-C ends it",
        Suspended => "waiting",
        _ => null,
    };
}
