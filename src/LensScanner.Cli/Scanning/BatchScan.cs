using System.CommandLine;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Scans;
using LensScanner.Documents.Surfaces;
using LensScanner.Documents.Tables;

namespace LensScanner.Cli.Scanning;

/// <summary><c>scan --batch</c>.</summary>
internal static class BatchScan
{
    public static Option<string> Table { get; } = CommonOptions.Text(
        "--batch", "FILE", "Scan a tray, from a table with a row for each lens and columns named like these options. Options fill any empty cells.");

    public static Option<string> Name { get; } = CommonOptions.Text("--batch-name", "NAME", "The name of the tray. Default: the table's file name.");

    /// <summary>A place that fails, such as an empty one, does not end the tray, but the command then ends as that scan did.</summary>
    public static async Task<ExitStatus> RunAsync(CommandContext context, RigFile file, ScanRequest defaults)
    {
        var table = BatchReader.Read(context.Get(Table)!, defaults, path => DesignFile.Read(path).Text);

        // Before anything moves, while a misread table can still be stopped.
        context.Screen.Facts(table.Columns.Facts()).Warnings(table.Warnings);
        await using var session = RigSession.ForCommand(context, file);
        var engine = session.Engine;
        var batch = "";
        var jobs = await session.ScanAllAsync(async () => batch = await engine.SubmitBatchAsync(table, context.Get(Name)));

        List<ScanSummary> scans = [.. new RunCatalogue(engine.Store, EngineStatus.Unknown).InOrder(new() { Batch = batch })];
        var stem = $"batch-{scans[0].Id}";
        using var csv = new StringWriter();
        ResultsTable.WriteCsv(scans, csv);
        var answer = new BatchAnswer(batch, scans)
        {
            Columns = table.Columns,
            Warnings = table.Warnings,
            Csv = CommandContext.Save(Path.Combine(context.DataFolder, "reports", $"{stem}.csv"), csv.ToString()),
            Report = RunOutput.SaveReport(context, stem, ResultsTable.ToHtml(scans, batch, engine.Clock.GetUtcNow())),
        };
        context.Show(() => answer, screen => Print(screen, answer));

        // What ended the tray matters more than a place that failed on the way.
        foreach (var job in jobs.OrderBy(job => job is { Job.State: RunState.Failed, Outcome.Unsafe: [] }))
        {
            job.ThrowIfNotDone(engine, $"That was run {job.Job.Id}, of {job.Job.Order.Lens ?? "an unnamed lens"}.");
        }

        return ExitStatus.Done;
    }

    private static void Print(Screen screen, BatchAnswer batch)
    {
        if (batch.Scans.Any(scan => scan.Simulated))
        {
            screen.Banner(SimulatedRig.Notice).Line();
        }

        screen.Headline(batch.Batch, ResultsTable.Tally(batch.Scans)).Line().Table(batch.Scans.ToTable()).Line().Facts([("Table", batch.Csv!), ("Report", batch.Report!)]);
    }
}
