using System.CommandLine;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Recordings;
using LensScanner.Metrology;

namespace LensScanner.Cli.Monitoring;

/// <summary>Looking at stored recordings.</summary>
internal static class RecordingCommands
{
    private const int MostListed = 1000;
    private const int MostInJson = 20_000;

    private static readonly Argument<string> Id = new("ID") { Description = "A recording's id, or 'last'." };
    private static readonly Option<string> Before = CommonOptions.Text("--before", "DATE", "Every recording that ended before this day, such as 2026-03-01.");
    private static readonly Option<string> Only = CommonOptions.Text("--id", "ID", "One recording, or 'last'.");

    public static Command[] All() =>
    [
        new Command("list", "List the recordings, newest first.") { PlanOptions.Lens, CommonOptions.Data }.Runs(List),
        new Command("show", "Summarise a recording.") { Id, CommonOptions.Data }
            .Runs(context => With(context, (store, recording) => Show(context, store, recording, withReport: false))),
        new Command("export", "Write every sample as CSV, to standard output.") { Id, CommonOptions.Data }.Runs(Export),
        new Command("report", "Write a recording's HTML report.") { Id, CommonOptions.Report, CommonOptions.Data }.Runs(Report),
        new Command("prune", "Permanently delete the samples of old recordings. Their entries are kept.") { Before, Only, CommonOptions.Data }.Runs(Prune),
    ];

    public static void Show(CommandContext context, MonitorStore store, RecordingJob found, bool withReport)
    {
        var answer = AnswerOf(store, found, MostInJson);
        try
        {
            answer = withReport ? answer with { Report = SaveReport(context, store, found) } : answer;
        }
        catch (BadInputException error)
        {
            answer = answer with { Warnings = [.. answer.Warnings, new("no-report", error.Message)] };
        }

        context.Show(() => answer, screen =>
        {
            if (answer.Simulated)
            {
                screen.Banner(SimulatedRig.Notice).Line();
            }

            if (answer.Headline() is var (result, detail))
            {
                screen.Headline(result, detail);
            }

            screen.Warnings(answer.Warnings.WithoutNotice()).Line().Facts(answer.Facts().Concat(answer.Report is { } report ? [("Report", report)] : []));
        });
    }

    private static RecordingAnswer AnswerOf(MonitorStore store, RecordingJob found, int mostSamples) =>
        found.ToAnswer(new RecordingSummary(store, found.Recording, mostSamples), EngineStatus.Unknown);

    private static string SaveReport(CommandContext context, MonitorStore store, RecordingJob found) =>
        RunOutput.SaveReport(context, found.Recording.Id, AnswerOf(store, found, RecordingReport.MostPoints).ToHtml(found.Recording.RigJson));

    /// <summary>Only looking must not leave a new, empty store behind.</summary>
    private static JobStore? OpenIfThere(CommandContext context) => JobStore.HasRecordings(context.DataFolder) ? new JobStore(context.DataFolder) : null;

    private static void With(CommandContext context, Action<MonitorStore, RecordingJob> use)
    {
        var id = context.Get(Id);
        using var store = OpenIfThere(context) ?? throw new BadInputException($"There is no recording '{id}', because {context.DataFolder} holds none; see --data.");
        use(store.Recordings, RecordingJob.Find(store, Named(store.Recordings, id).Id, EngineStatus.Unknown)!);
    }

    private static Recording Named(MonitorStore store, string id) => store.Get(store.Resolve(id));

    private static void Prune(CommandContext context)
    {
        var before = TypedTime.Parse(context.Get(Before), Before.Name);
        var id = context.Get(Only);
        if (before is null == id is null)
        {
            throw new BadInputException("Choose what to prune with either --before or --id.");
        }

        using var store = OpenIfThere(context) ?? throw new BadInputException($"There are no recordings in {context.DataFolder}; see --data.");
        var chosen = id is null ? store.Recordings.List(most: -1).FindAll(recording => recording.Ended < before) : [Named(store.Recordings, id)];
        var pruned = store.Recordings.Prune(chosen, context.Terminal.Clock.GetUtcNow());
        context.Show(() => pruned, screen => screen.Line(Invariant($"{pruned.Samples} samples of {pruned.Pruned.Count} recordings were removed.")));
    }

    private static void List(CommandContext context)
    {
        using var store = OpenIfThere(context);
        var recordings = store is null ? [] : RecordingJob.List(store, MostListed, context.Get(PlanOptions.Lens), EngineStatus.Unknown);
        context.Show(() => new RecordingList(recordings), screen => screen.TableOr(recordings.ToTable(), $"There are no recordings in {context.DataFolder}."));
    }

    private static void Export(CommandContext context) => With(context, (store, found) =>
    {
        var recording = found.ToStatus(EngineStatus.Unknown);
        context.Export(recording.Id, output => RecordingCsv.Write(recording, store.AllSamples(recording.Id), output));
    });

    private static void Report(CommandContext context) => With(context, (store, found) =>
    {
        var path = SaveReport(context, store, found);
        context.Show(() => new ReportAnswer(found.Recording.Id, path), _ => context.Terminal.Out.WriteLine(path));
    });
}
