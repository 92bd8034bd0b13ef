using System.CommandLine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Service.Runs;

namespace LensScanner.Cli.Scanning;

internal static class RigCalibrateCommand
{
    /// <summary>A calibration's noise stays in every later result, so it gets more points than a scan.</summary>
    private const int UsualPoints = 60;

    private static readonly Option<double?> Radius = CommonOptions.Number("--radius", "The reference sphere's certified radius at 20 °C, in mm. Convex is positive.");
    private static readonly Option<double?> URadius = CommonOptions.Positive("--u-radius", "Its standard uncertainty: the certificate's U over its k.");
    private static readonly Option<string> Reference = CommonOptions.Text("--reference", "NAME", "The sphere's name or certificate, for later runs to cite.");

    public static Command Create() => new("rig", "Calibrate the rig.")
    {
        new Command("calibrate", "Scan a reference sphere to find the screen's distance and check the scales. Later scans use the result.")
        {
            Radius, URadius, Reference, CommonOptions.Rig, PlanOptions.From, PlanOptions.To, PlanOptions.Points, PlanOptions.Place, CommonOptions.Seed, CommonOptions.Data,
        }.Runs(RunAsync),
    };

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        if (context.Get(Radius) is not (double radius and not 0) || context.Get(URadius) is not { } uRadius)
        {
            throw new BadInputException("Give the reference sphere's certified --radius and its --u-radius, in mm.");
        }

        var file = RigSession.ReadRigFile(context);
        var plan = PlanOptions.Read(context, file.Settings);
        await using var session = new RigSession(context, file);
        var run = session.Create(plan with
        {
            Points = context.Get(PlanOptions.Points) ?? Math.Max(plan.Points, UsualPoints),
            Lens = context.Get(Reference) ?? "reference sphere",
            Uncalibrated = true,
        });
        var scan = await session.ScanAsync(context, run.Id);
        RunOutput.ThrowIfIncomplete(scan.Run);
        var (stored, outcome) = RigCalibrationRun.Conclude(session.Store, scan, radius, uRadius, context.Get(Reference), context.Terminal.Clock.GetUtcNow());
        context.Show(
            () =>
            {
                var json = stored.ToJson();
                (json["chiSquared"], json["degreesOfFreedom"], json["warnings"]) = (outcome.ChiSquared, outcome.DegreesOfFreedom, outcome.Warnings.ToJson());
                return json;
            },
            screen => (stored.IsSimulated ? screen.Banner(RunText.SimulatedNotice).Line() : screen)
                .Headline($"Calibration {stored.Id} is stored", "later scans on this rig use it; each ± is U, with k = 2").Line()
                .Facts(
                [
                    .. stored.Terms.Quantities().Select(found => (found.Term.Name(), found.Quantity.ToString())),
                    ("χ²", Invariant($"{outcome.ChiSquared:F2} on {outcome.DegreesOfFreedom} degrees of freedom")),
                ]).Warnings(outcome.Warnings));
        return ExitStatus.Done;
    }
}
