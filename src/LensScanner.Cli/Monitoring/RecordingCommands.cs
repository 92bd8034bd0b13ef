using System.CommandLine;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Service.Monitoring;
using LensScanner.Service.Runs;

namespace LensScanner.Cli.Monitoring;

/// <summary>Looking at stored recordings.</summary>
internal static class RecordingCommands
{
    private const int MostListed = 1000;
    private const int MostInJson = 20_000;

    private static readonly Argument<string> Id = new("ID") { Description = "A recording's id, or 'last'." };

    public static Command[] All() =>
    [
        new Command("list", "List the recordings, newest first.") { PlanOptions.Lens, CommonOptions.Data }.Runs(List),
        new Command("show", "Sum up a recording.") { Id, CommonOptions.Data }
            .Runs(context => With(context, (store, recording) => Show(context, store, recording, withReport: false))),
        new Command("export", "Write every sample as CSV, to standard output.") { Id, CommonOptions.Data }.Runs(Export),
        new Command("report", "Write a recording's HTML report.") { Id, CommonOptions.Report, CommonOptions.Data }.Runs(Report),
    ];

    public static void Show(CommandContext context, MonitorStore store, Recording recording, bool withReport)
    {
        string? report = null;
        try
        {
            report = withReport ? SaveReport(context, store, recording) : null;
        }
        catch (BadInputException error)
        {
            recording = recording with { Remarks = [.. recording.Remarks, new("no-report", error.Message)] };
        }

        var summary = new RecordingSummary(store, recording, MostInJson);
        context.Show(
            () =>
            {
                var json = summary.ToJson();
                json["report"] = report;
                return json;
            },
            screen =>
            {
                if (recording.IsSimulated)
                {
                    screen.Banner(RunText.SimulatedNotice).Line();
                }

                (summary.Headline() is var (result, detail) ? screen.Headline(result, detail) : screen).Warnings(summary.Warnings()).Line()
                    .Facts(summary.Facts().Concat(report is null ? [] : [("Report", report)]));
            });
    }

    private static string SaveReport(CommandContext context, MonitorStore store, Recording recording) => CommandContext.Save(
        context.Get(CommonOptions.Report) ?? Path.Combine(store.Folder, "reports", $"{recording.Id}.html"),
        new RecordingSummary(store, recording, RecordingReport.MostPoints).ToHtml());

    /// <summary>Only looking must not leave a new, empty store behind.</summary>
    private static MonitorStore? OpenIfThere(CommandContext context) =>
        File.Exists(Path.Combine(context.DataFolder, MonitorStore.FileName)) ? new MonitorStore(context.DataFolder) : null;

    private static void With(CommandContext context, Action<MonitorStore, Recording> use)
    {
        var id = context.Get(Id);
        using var store = OpenIfThere(context) ?? throw new BadInputException($"There is no recording '{id}', as {context.DataFolder} holds none; see --data.");
        use(store, id == "last" && store.List(1) is [var last] ? last : store.Get(id));
    }

    private static void List(CommandContext context)
    {
        using var store = OpenIfThere(context);
        var recordings = store?.List(MostListed, context.Get(PlanOptions.Lens)) ?? [];
        context.Show(
            () => new JsonObject { ["recordings"] = recordings.Select(recording => recording.ToJson()).ToJsonArray() },
            screen => _ = recordings.Count > 0 ? screen.Table(recordings.ToTable()) : screen.Line($"There are no recordings in {context.DataFolder}."));
    }

    private static void Export(CommandContext context) => With(context, (store, recording) =>
    {
        if (!context.WantsJson)
        {
            RecordingCsv.Write(store, recording, context.Terminal.Out);
            return;
        }

        using var text = new StringWriter();
        RecordingCsv.Write(store, recording, text);
        context.WriteJson(new JsonObject { ["id"] = recording.Id, ["csv"] = text.ToString() });
    });

    private static void Report(CommandContext context) => With(context, (store, recording) =>
    {
        var path = SaveReport(context, store, recording);
        context.Show(() => new JsonObject { ["id"] = recording.Id, ["report"] = path }, _ => context.Terminal.Out.WriteLine(path));
    });
}
