using System.CommandLine;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Scanning;

internal static class ScanCommand
{
    private static readonly Option<string> Resume = CommonOptions.Text("--resume", "ID", "Take the points that an interrupted run still lacks, by its own plan.");

    public static Command Create() => new Command("scan", "Scan a lens, and give its radius.")
    {
        CommonOptions.Rig, PlanOptions.From, PlanOptions.To, PlanOptions.Points, ShapeOptions.Model, PlanOptions.TargetU, PlanOptions.Lens,
        PlanOptions.Place, ShapeOptions.Conic, ShapeOptions.Coefficients, PlanOptions.VertexShift, PlanOptions.UVertexShift, PlanOptions.Uncalibrated,
        Resume, CommonOptions.MonteCarlo, CommonOptions.Seed, CommonOptions.Report, CommonOptions.Data,
    }.Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        var plan = context.Get(Resume) is null ? PlanOptions.Read(context, file.Settings) : null;
        await using var session = new RigSession(context, file);
        var fitted = await session.ScanAsync(context, plan is null ? context.Get(Resume)! : session.Create(plan).Id);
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
