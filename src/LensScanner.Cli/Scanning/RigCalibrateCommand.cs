using System.CommandLine;
using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class RigCalibrateCommand
{
    /// <summary>A calibration's noise stays in every later result, so it gets more points than a scan.</summary>
    private const int UsualPoints = 60;

    private static readonly Option<string> Radius = CommonOptions.Text("--radius", "X", "The reference's certified radius at 20 °C, in mm. Convex is positive, and inf is a flat.");
    private static readonly Option<double?> URadius = CommonOptions.Positive("--u-radius", "Its standard uncertainty: the certificate's U over its k.");
    private static readonly Option<double?> UCurvature = CommonOptions.Positive("--u-curvature", "For a flat, in 1/mm: 8·sag/D², for a sag in mm over a diameter D.");
    private static readonly Option<string> Reference = CommonOptions.Text("--reference", "NAME", "The reference's name or certificate, for later runs to cite.");
    private static readonly Option<bool> Add = new("--add") { Description = "Join this reference to those of the current calibration, in one fit." };

    public static Command Create() => new Command("calibrate", "Scan a reference to find the screen's distance, the scales and the bench's errors. Later scans use the result.")
    {
        Radius, URadius, UCurvature, Reference, Add, CommonOptions.Rig, PlanOptions.From, PlanOptions.To, PlanOptions.Points, PlanOptions.Place, PlanOptions.BackFace,
        PlanOptions.VertexShift, PlanOptions.UVertexShift, CommonOptions.Report, CommonOptions.Seed, CommonOptions.Data,
    }.With(PlanOptions.All.Where(option => option.Name is "--t" or "--u-t" or "--diameter")).Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var reference = ReadReference(context);
        var file = RigSession.ReadRigFile(context);
        var request = PlanOptions.Read(context) with
        {
            Points = context.Get(PlanOptions.Points) ?? Math.Max(file.Settings.Scan.Points, UsualPoints),
            Lens = reference.Name ?? (reference.Radius == 0 ? "reference flat" : "reference sphere"),
            Uncalibrated = true,
        };
        var order = new JobOrder { Scan = request.ToPlan(file.Settings) with { IsStaggered = true }, Reference = reference };
        order.Scan.Check(file.Settings);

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

    private static ReferenceSphere ReadReference(CommandContext context)
    {
        var radius = LensEntry.ParseList(context.Get(Radius) ?? "") is [var only] ? only : 0;
        var (wanted, unwanted) = double.IsInfinity(radius) ? (UCurvature, URadius) : (URadius, UCurvature);
        if (radius == 0 || context.Get(wanted) is not { } uncertainty || context.Get(unwanted) is not null)
        {
            throw new BadInputException("Give the reference sphere's certified --radius and its --u-radius, in mm; or, for a flat, --radius inf and --u-curvature.");
        }

        return new(double.IsInfinity(radius) ? 0 : radius, uncertainty, context.Get(Reference)) { IsAdded = context.Get(Add) };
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
            .Facts(calibration.AllFacts().Concat(calibration.Report is { } report ? [("report", report)] : []))
            .Warnings(calibration.Warnings);
    }
}
