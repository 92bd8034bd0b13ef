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
    private static readonly Option<bool> Raw = new("--raw") { Description = "Write a row for each detector reading, instead of each point." };

    public static Argument<string> Id { get; } = new("ID") { Description = "A run's id, or 'last'." };

    public static Command Create() => new("runs", "Find, view and annotate stored runs.")
    {
        RunListCommand.Create(),
        Refitting(new Command("show", "Fit a run again from its stored points.") { CommonOptions.MonteCarlo, CommonOptions.Seed }).Runs(Show),
        new Command("export", "Write a run's points as CSV, to standard output.") { Id, Raw, CommonOptions.Data }.Runs(Export),
        Refitting(new Command("report", "Write a run's HTML report.") { CommonOptions.Report }).Runs(Report),
        NoteCommands.Note(),
        NoteCommands.Void(),
        NoteCommands.Accept(),
    };

    public static Run Named(RunStore store, string id) => store.Get(store.Resolve(id));

    public static JobStore OpenForRun(CommandContext context) => JobStore.OpenIfThere(context.DataFolder)
        ?? throw new BadInputException($"There is no run '{context.Get(Id)}', because {context.DataFolder} holds no runs; see --data.");

    private static Command Refitting(Command command)
    {
        command.Add(Id);
        Array.ForEach<Option>([ShapeOptions.Model, ShapeOptions.Conic, ShapeOptions.Coefficients, ShapeOptions.Exclude, ShapeOptions.DropOutliers, CommonOptions.Data], command.Add);
        return command;
    }

    private static void WithRun(CommandContext context, Action<RunStore, ScanJob> use)
    {
        using var store = OpenForRun(context);
        use(store.Runs, ScanJob.Find(store, Named(store.Runs, context.Get(Id)).Id, EngineStatus.Unknown)!);
    }

    private static FittedRun Refit(CommandContext context, RunStore store, Run run)
    {
        var options = ShapeOptions.Read(context, run.Plan.Surface);
        return SurfaceChecks.Objection(options, run.PointCount) is { } objection ? throw new BadInputException(objection) : FittedRun.Of(store, run, options);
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
