using System.CommandLine;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Cli.Scanning;

internal static class RunsCommand
{
    private const int UsualLimit = 1000;

    private static readonly Argument<string> Id = new("ID") { Description = "A run's id, or 'last'." };
    private static readonly Option<int?> Limit = CommonOptions.Count("--limit", $"Show only the newest N. Default: {UsualLimit}.", 1, int.MaxValue);
    private static readonly Option<bool> Raw = new("--raw") { Description = "A row for each reading of the detector, and not for each point." };

    public static Command Create() => new("runs", "Look at stored runs.")
    {
        new Command("list", "List the runs, newest first.") { PlanOptions.Lens, Limit, CommonOptions.Data }.Runs(List),
        Refitting(new Command("show", "Fit a run again from its stored points.") { CommonOptions.MonteCarlo, CommonOptions.Seed }).Runs(Show),
        new Command("export", "Write a run's points as CSV, to standard output.") { Id, Raw, CommonOptions.Data }.Runs(Export),
        Refitting(new Command("report", "Write a run's HTML report.") { CommonOptions.Report }).Runs(Report),
    };

    public static Run Named(RunStore store, string id) => id == "last" && store.List(1) is [var last] ? last : store.Get(id);

    private static Command Refitting(Command command)
    {
        command.Add(Id);
        Array.ForEach<Option>([ShapeOptions.Model, ShapeOptions.Conic, ShapeOptions.Coefficients, ShapeOptions.Exclude, ShapeOptions.DropOutliers, CommonOptions.Data], command.Add);
        return command;
    }

    private static void WithRun(CommandContext context, Action<RunStore, ScanJob> use)
    {
        var id = context.Get(Id);
        using var store = JobStore.OpenIfThere(context.DataFolder)
            ?? throw new BadInputException($"There is no run '{id}', as {context.DataFolder} holds no runs; see --data.");
        use(store.Runs, ScanJob.Find(store, Named(store.Runs, id).Id, EngineStatus.Unknown)!);
    }

    private static FittedRun Refit(CommandContext context, RunStore store, Run run)
    {
        var options = ShapeOptions.Read(context, run.Plan.Surface);
        return SurfaceChecks.Objection(options, run.PointCount) is { } objection ? throw new BadInputException(objection) : FittedRun.Of(store, run, options);
    }

    private static void List(CommandContext context)
    {
        using var store = JobStore.OpenIfThere(context.DataFolder);
        var runs = store is null ? [] : ScanJob.List(store, context.Get(Limit) ?? UsualLimit, context.Get(PlanOptions.Lens), EngineStatus.Unknown);
        context.Show(() => new RunList(runs), screen => screen.TableOr(runs.ToTable(), $"There are no runs in {context.DataFolder}."));
    }

    private static void Show(CommandContext context) =>
        WithRun(context, (store, scan) => RunOutput.Show(context, store, Refit(context, store, scan.Run), scan.Job, withReport: false));

    private static void Export(CommandContext context) =>
        WithRun(context, (store, scan) => context.Export(scan.Run.Id, output => RunCsv.Write(store.PointTable(scan.Run), context.Get(Raw), output)));

    private static void Report(CommandContext context) => WithRun(context, (store, scan) =>
    {
        var fitted = Refit(context, store, scan.Run);
        var html = fitted.ToDetails(fitted.ToAnswer(scan.Job, EngineStatus.Unknown), store).ToHtml();
        var path = RunOutput.SaveReport(context, scan.Run.Id, html);
        context.Show(() => new ReportAnswer(scan.Run.Id, path), _ => context.Terminal.Out.WriteLine(path));
    });
}
