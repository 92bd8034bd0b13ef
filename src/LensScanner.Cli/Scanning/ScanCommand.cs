using System.CommandLine;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class ScanCommand
{
    private static readonly Option<string> Resume = CommonOptions.Text("--resume", "ID", "Take the points that an interrupted run, or 'last', still lacks, by its own plan.");

    private static readonly Option[] OfThePlan =
    [
        PlanOptions.From, PlanOptions.To, PlanOptions.Points, ShapeOptions.Model, PlanOptions.TargetU, PlanOptions.Lens, PlanOptions.Place,
        ShapeOptions.Conic, ShapeOptions.Coefficients, PlanOptions.VertexShift, PlanOptions.UVertexShift, PlanOptions.Uncalibrated,
    ];

    public static Command Create()
    {
        var command = new Command("scan", "Scan a lens, and give its radius.") { CommonOptions.Rig };
        Array.ForEach([.. OfThePlan, Resume, CommonOptions.MonteCarlo, CommonOptions.Seed, CommonOptions.Report, CommonOptions.Data], command.Add);
        return command.Runs(RunAsync);
    }

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        var plan = context.Get(Resume) is null ? PlanOptions.Read(context, file.Settings) : null;
        if (plan is null && Array.Find(OfThePlan, context.IsGiven) is { } unused)
        {
            throw new BadInputException($"A resumed scan keeps its own plan, so it cannot take {unused.Name}.");
        }

        await using var session = new RigSession(context, file);
        var fitted = await session.ScanAsync(context, (plan is null ? RunsCommand.Named(session.Store, context.Get(Resume)!) : session.Create(plan)).Id);
        if (fitted.Points.Count > 0 || context.WantsJson)
        {
            RunOutput.Show(context, session.Store, fitted, withReport: fitted.Points.Count > 0);
        }
        else
        {
            context.Screen.Warnings(fitted.Run.Remarks);
        }

        RunOutput.ThrowIfIncomplete(fitted.Run);
        return ExitStatus.Done;
    }
}
