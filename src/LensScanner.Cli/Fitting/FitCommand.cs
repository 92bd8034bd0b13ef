using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Reports;
using LensScanner.Documents.Surfaces;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Cli.Fitting;

internal static class FitCommand
{
    private static readonly Argument<string> File = new("FILE") { Description = "A table with columns h, b or h, b1, b2 or h, slope, and optionally b_back, u_h, u_b. Or - for standard input." };
    private static readonly Option<SurfaceMethod?> Method = CommonOptions.Choice("--method", "The estimator. Default: exact.", SurfaceNames.Methods);
    private static readonly Option<double?> UH = CommonOptions.Uncertainty("--u-h", "The standard uncertainty of each h, in mm.");
    private static readonly Option<double?> UB = CommonOptions.Uncertainty("--u-b", "Of each b, in mm. Default: estimated from the scatter.");
    private static readonly Option<double?> UAngle = CommonOptions.Uncertainty("--u-angle", "Of the returning beam's direction at each point, in rad.");
    private static readonly Option<double?> USlope = CommonOptions.Uncertainty("--u-slope", "Of each slope, in rad. Default: estimated from the scatter.");

    public static Command Create()
    {
        var command = new Command("fit", "Fit a surface to a table of measurements.")
        {
            File, ShapeOptions.Model, Method, UH, UB, UAngle, USlope, ShapeOptions.Conic, ShapeOptions.Coefficients, ShapeOptions.Exclude, ShapeOptions.DropOutliers,
            CommonOptions.MonteCarlo, CommonOptions.Seed, CommonOptions.Report,
        };
        Array.ForEach([.. BenchOptions.All, .. StatedLensOptions.All], command.Add);
        return command.Runs(Run);
    }

    private static void Run(CommandContext context)
    {
        if (context.Get(CommonOptions.Report) is { } target && Path.GetFullPath(target) == Path.GetFullPath(context.Get(File), Environment.CurrentDirectory))
        {
            throw new BadInputException($"--report would overwrite the table {target}; give it another name.");
        }

        context.Expect<FitAnswer>();
        var rig = BenchOptions.ReadRig(context);
        var warnings = new List<Warning>();
        var (readings, columns) = ReadingsTable.Read(context.Get(File), context.Get(UH), context.Get(UB), context.Get(UAngle), warnings, context.Get(USlope));
        RequireSuitingOptions(context, readings);
        readings = readings with { UH = readings.UH ?? rig?.Stage.U, UB = readings.UB ?? rig?.Detector.U, UAngle = readings.UAngle ?? rig?.Beam.UAngle };
        var options = ShapeOptions.Read(context, new SurfaceOptions { Method = context.Get(Method) ?? SurfaceMethod.Exact });
        var source = InputFile.NameOf(context.Get(File));
        var design = StatedLensOptions.ReadDesign(context);
        var lens = StatedLensOptions.Read(context, rig);
        var scan = new LensScan(readings, BenchOptions.Read(context, rig, readings), design?.Complete(options) ?? options, design?.Complete(lens) ?? lens);
        var result = Naming(source, () => scan.Fit());
        warnings.AddRange([.. BenchOptions.Unused(context, readings), .. result.Warnings]);
        var trials = SurfaceScreen.CheckByMonteCarlo(context, result, warnings);
        var report = context.Get(CommonOptions.Report) is { } path ? CommandContext.Save(path, Report(context, source, result, warnings, trials)) : null;
        context.Show(
            () => new FitAnswer(SurfaceAnswer.Of(result, warnings))
            {
                Points = result.Readings.Count,
                Columns = columns,
                MonteCarlo = MonteCarloAnswer.Of(trials, result.Radius),
                Report = report,
            },
            screen => screen.Surface(result, trials).Facts(columns.Facts()).Warnings(warnings).Facts(report is null ? [] : [("Report", report)]));
    }

    private static void RequireSuitingOptions(CommandContext context, Readings readings)
    {
        Option[] unsuited = readings.AreSlopes ? [UB, UAngle, .. BenchOptions.OfScreen] : [USlope];
        if (Array.Find(unsuited, context.IsGiven) is { } option)
        {
            throw new BadInputException($"{option.Name} does not apply to a table of {(readings.AreSlopes ? "slopes" : "spots")}.");
        }
    }

    /// <summary>The fitter knows nothing of files, so the file's name is put before its complaints.</summary>
    internal static T Naming<T>(string source, Func<T> fit)
    {
        try
        {
            return fit();
        }
        catch (Metrology.Fitting.FitException error)
        {
            throw new BadInputException($"{source}: {char.ToLowerInvariant(error.Message[0])}{error.Message[1..]}", error);
        }
    }

    private static string Report(CommandContext context, string source, SurfaceResult result, List<Warning> warnings, MonteCarloResult? trials)
    {
        var page = new ReportPage($"Fit of {source}", Invariant($"{context.Terminal.Clock.GetUtcNow():yyyy-MM-dd HH:mm} UTC"));
        warnings.FindAll(warning => warning.Code == "simulated").ForEach(warning => page.Banner(warning.Message));
        return page.Surface(result, warnings, trials).ToHtml();
    }
}
