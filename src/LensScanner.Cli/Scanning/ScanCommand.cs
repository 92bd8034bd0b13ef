using System.CommandLine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class ScanCommand
{
    private static readonly Option<string> Resume = CommonOptions.Text("--resume", "ID", "Continue an interrupted run (an id, or 'last') with its original plan.");

    private static IEnumerable<Option> OfANewScan => [.. PlanOptions.All, OperatorOption.Option, BatchScan.Table, BatchScan.Name];

    public static Command Create() => new Command("scan", "Scan a lens and measure its radius.")
        .With([CommonOptions.Rig, .. OfANewScan, Resume, CommonOptions.MonteCarlo, CommonOptions.Seed, CommonOptions.Report, CommonOptions.Data])
        .Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        var resumed = context.Get(Resume);
        if (resumed is not null && OfANewScan.FirstOrDefault(context.IsGiven) is { } unused)
        {
            throw new BadInputException($"A resumed scan keeps its own plan, so it cannot take {unused.Name}.");
        }

        var request = PlanOptions.Read(context) with { Operator = OperatorOption.Read(context) };
        if (context.IsGiven(BatchScan.Table))
        {
            return context.IsGiven(CommonOptions.MonteCarlo)
                ? throw new BadInputException("A batch cannot take --monte-carlo; use it with `runs show` for a single run.")
                : await BatchScan.RunAsync(context, file, request);
        }

        if (context.IsGiven(BatchScan.Name))
        {
            throw new BadInputException("--batch-name needs --batch.");
        }

        // A bad plan is refused before the rig is claimed, and leaves no data folder behind.
        var order = resumed is null ? request.ToOrder(file.Settings) : null;
        order?.Scan!.Check(file.Settings);

        await using var session = RigSession.ForCommand(context, file);
        var engine = session.Engine;
        var finished = await session.ScanAsync(() => order is null ? engine.ReopenAsync(RunsCommand.Named(engine.Store.Runs, resumed!).Id) : engine.SubmitAsync(order));
        var scan = finished.ScanOf(engine.Store.Runs);
        if (scan.Points.Count > 0 || context.WantsJson)
        {
            RunOutput.Show(context, engine.Store.Runs, scan, finished.Job, withReport: scan.Points.Count > 0);
        }

        finished.ThrowIfNotDone(engine, scan.Run.WhatIsKept());
        return ExitStatus.Done;
    }
}
