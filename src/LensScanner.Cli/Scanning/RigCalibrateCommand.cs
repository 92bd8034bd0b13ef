using System.CommandLine;
using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class RigCalibrateCommand
{
    /// <summary>A calibration's noise stays in every later result, so it gets more points than a scan.</summary>
    private const int UsualPoints = 60;

    private static readonly Option<double?> Radius = CommonOptions.Number("--radius", "The reference sphere's certified radius at 20 °C, in mm. Convex is positive.");
    private static readonly Option<double?> URadius = CommonOptions.Positive("--u-radius", "Its standard uncertainty: the certificate's U over its k.");
    private static readonly Option<string> Reference = CommonOptions.Text("--reference", "NAME", "The sphere's name or certificate, for later runs to cite.");

    public static Command Create() => new Command("calibrate", "Scan a reference sphere to find the screen's distance and check the scales. Later scans use the result.")
    {
        Radius, URadius, Reference, CommonOptions.Rig, PlanOptions.From, PlanOptions.To, PlanOptions.Points, PlanOptions.Place, PlanOptions.BackFace,
        CommonOptions.Seed, CommonOptions.Data,
    }.Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        if (context.Get(Radius) is not (double radius and not 0) || context.Get(URadius) is not { } uRadius)
        {
            throw new BadInputException("Give the reference sphere's certified --radius and its --u-radius, in mm.");
        }

        var file = RigSession.ReadRigFile(context);
        var request = PlanOptions.Read(context) with
        {
            Points = context.Get(PlanOptions.Points) ?? Math.Max(file.Settings.Scan.Points, UsualPoints),
            Lens = context.Get(Reference) ?? "reference sphere",
            Uncalibrated = true,
        };
        var order = new JobOrder { Scan = request.ToPlan(file.Settings), Reference = new(radius, uRadius, context.Get(Reference)) };
        order.Scan.Check(file.Settings);

        await using var session = RigSession.ForCommand(context, file);
        var finished = await session.ScanAsync(() => session.Engine.SubmitAsync(order));
        if (finished.Conclusion is CalibrationConclusion { Calibration: var calibration })
        {
            context.Show(() => calibration, screen => Print(screen, calibration));
        }

        finished.ThrowIfNotDone(session.Engine, finished.ScanOf(session.Engine.Store.Runs).Run.WhatIsKept());
        return ExitStatus.Done;
    }

    private static void Print(Screen screen, CalibrationAnswer calibration)
    {
        if (calibration.Simulated)
        {
            screen.Banner(SimulatedRig.Notice).Line();
        }

        screen.Headline($"Calibration {calibration.Id} is stored", "later scans on this rig use it; each ± is U, with k = 2").Line()
            .Facts([.. calibration.Facts(), ("χ²", Invariant($"{calibration.ChiSquared:F2} on {calibration.DegreesOfFreedom} degrees of freedom"))])
            .Warnings(calibration.Warnings);
    }
}
