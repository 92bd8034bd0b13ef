using System.CommandLine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class ScanCommand
{
    private static readonly Option<string> Resume = CommonOptions.Text("--resume", "ID", "Take the points that an interrupted run, or 'last', still lacks, by its own plan.");

    public static Command Create() => new Command("scan", "Scan a lens, and give its radius.")
        .With([CommonOptions.Rig, .. PlanOptions.All, Resume, CommonOptions.MonteCarlo, CommonOptions.Seed, CommonOptions.Report, CommonOptions.Data])
        .Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        var resumed = context.Get(Resume);
        if (resumed is not null && PlanOptions.All.FirstOrDefault(context.IsGiven) is { } unused)
        {
            throw new BadInputException($"A resumed scan keeps its own plan, so it cannot take {unused.Name}.");
        }

        // A bad plan is refused before the rig is claimed, and leaves no data folder behind.
        var order = resumed is null ? PlanOptions.Read(context).ToOrder(file.Settings) : null;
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
