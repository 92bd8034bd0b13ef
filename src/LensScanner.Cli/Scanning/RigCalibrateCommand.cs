using System.CommandLine;
using LensScanner.Acquisition.Calibrating;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class RigCalibrateCommand
{
    private static readonly Option<bool> Add = new("--add") { Description = "Add this reference to the current calibration, and fit them all together." };
    private static readonly Option<string> Expires = CommonOptions.Text("--expires", "DATE", "The last day on which the calibration is valid, such as 2027-06-30.");

    public static Command Create() => new Command("calibrate", "Scan a reference to find the screen's distance, the scales and the bench's errors. Later scans use the result.")
        .With([.. ReferenceOptions.All, Add, Expires])
        .Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var request = new CalibrationRequest(ReferenceOptions.Read(context, isNeeded: true)) { Add = context.Get(Add), Expires = context.Get(Expires) };
        var file = RigSession.ReadRigFile(context);
        var order = request.ToOrder(file.Settings);
        order.Scan!.Check(file.Settings);

        await using var session = RigSession.ForCommand(context, file);
        var finished = await session.ScanAsync(() => session.Engine.SubmitAsync(order));
        if (finished is { Conclusion: CalibrationConclusion conclusion, Job.State: RunState.Completed })
        {
            var calibration = WithReport(context, conclusion.Calibration);
            context.Show(() => calibration, screen => Print(screen, calibration));
        }

        finished.ThrowIfNotDone(session.Engine, finished.ScanOf(session.Engine.Store.Runs).Run.WhatIsKept());
        return ExitStatus.Done;
    }

    /// <summary>The calibration is stored already, and is worth showing even if its report cannot be written.</summary>
    private static CalibrationAnswer WithReport(CommandContext context, CalibrationAnswer calibration)
    {
        try
        {
            return calibration with { Report = RunOutput.SaveReport(context, calibration.Id, calibration.ToHtml()) };
        }
        catch (BadInputException error)
        {
            return calibration with { Warnings = [.. calibration.Warnings, new("no-report", error.Message)] };
        }
    }

    private static void Print(Screen screen, CalibrationAnswer calibration)
    {
        if (calibration.Simulated)
        {
            screen.Banner(SimulatedRig.Notice).Line();
        }

        screen.Headline($"Calibration {calibration.Id} is stored", CalibrationReport.Detail).Line()
            .Facts(calibration.AllFacts().Concat(calibration.Changes.Changes()).Concat(calibration.Report is { } report ? [("report", report)] : []))
            .Warnings(calibration.Warnings);
    }
}
