using System.CommandLine;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Scans;
using LensScanner.Metrology.LensPower;
using static LensScanner.Cli.Shell.CommonOptions;

namespace LensScanner.Cli.Scanning;

internal static class RunListCommand
{
    private const int UsualLimit = 1000;

    private static readonly Option<string> Search = Text("--search", "TEXT", "Only lenses whose name contains this text, ignoring case.");
    private static readonly Option<string> Batch = Text("--batch", "NAME", "Only this batch.");
    private static readonly Option<string> Since = Text("--since", "DATE", "Only from this day or time on, such as 2026-03-01. It is UTC unless it has an offset.");
    private static readonly Option<string> Until = Text("--until", "DATE", "Only up to the end of this day, or up to this time.");
    private static readonly Option<Verdict?> Judged = Choice("--verdict", "Only runs with this verdict.", Enum.GetValues<Verdict>().ToDictionary(verdict => verdict.Word()));
    private static readonly Option<int?> Limit = Count("--limit", $"Show only the newest N. Default: {UsualLimit}, or all with --csv.", 1, int.MaxValue);
    private static readonly Option<int?> Offset = Count("--offset", "Skip the newest N.", 0, int.MaxValue);
    private static readonly Option<bool> Csv = new("--csv") { Description = "Write the table of results as CSV, oldest first, to standard output." };

    public static Command Create() => new Command("list", "List the runs, newest first. With --report, write them as one printable page too.")
    {
        PlanOptions.Lens, Search, Batch, Since, Until, Judged, Limit, Offset, Csv, Report, Data,
    }.Runs(List);

    private static void List(CommandContext context)
    {
        var query = ReadQuery(context);
        var offset = context.Get(Offset) ?? 0;
        using var store = JobStore.OpenIfThere(context.DataFolder);
        var catalogue = store is null ? null : new RunCatalogue(store, EngineStatus.Unknown);
        if (context.Get(Report) is { } path)
        {
            var onPage = catalogue?.ForPage(query, offset, context.Get(Limit), ResultsTable.MostOnPage) ?? [];
            CommandContext.Save(path, ResultsTable.ToHtml(onPage, query.Batch ?? "Results", context.Terminal.Clock.GetUtcNow()));
        }

        if (context.Get(Csv))
        {
            context.Export(query.Batch ?? "runs", output => ResultsTable.WriteCsv(catalogue?.InOrder(query, offset, context.Get(Limit) ?? -1) ?? [], output));
            return;
        }

        var page = catalogue?.Search(query, offset, context.Get(Limit) ?? UsualLimit) ?? new([], 0, offset);
        context.Show(() => new RunList(page.Scans, page.Total, page.Offset), screen =>
        {
            screen.TableOr(page.Scans.ToTable(), query == new ScanQuery() && offset == 0 ? $"There are no runs in {context.DataFolder}." : "No run matches.");
            if (page.Scans.Count > 0 && page.Scans.Count < page.Total)
            {
                screen.Line().Line(Invariant($"These are {offset + 1} to {offset + page.Scans.Count} of {page.Total}; --offset and --limit show others."));
            }
        });
    }

    private static ScanQuery ReadQuery(CommandContext context) => new()
    {
        Lens = context.Get(PlanOptions.Lens),
        Search = context.Get(Search),
        Batch = context.Get(Batch),
        Since = TypedTime.Parse(context.Get(Since), Since.Name),
        Until = TypedTime.Parse(context.Get(Until), Until.Name, isEnd: true),
        Verdict = context.Get(Judged),
    };
}
