using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Tables;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Cli.Transducers.TransducerOptions;

namespace LensScanner.Cli.Transducers;

/// <summary>Calibrating one more unit of a known type.</summary>
internal static class AdjustCommands
{
    private const int UsualPoints = 6;
    private const int NextPoints = 3;

    private static readonly Option<int?> Points = CommonOptions.Count("--points", $"How many points. Default: {UsualPoints}", 2, PointPlanner.MaxPoints);

    public static Command Adjust() => new Command("adjust", "Calibrate another unit of a known type from a few points.")
    {
        Model, TableFile, SaveModel, CommonOptions.Report, CommonOptions.Data,
    }.Runs(RunAdjust);

    public static Command Plan() => new Command("plan", "Suggest the best points to measure for 'transducer adjust'.") { Model, Points }.Runs(RunPlan);

    private static void RunAdjust(CommandContext context)
    {
        var type = LoadType(context);
        var table = TableReader.Read(context.Get(TableFile), [.. type.Inputs.Append(type.Output).Select(scale => scale.Name)]);
        var samples = table.ToSamples(type);
        var adjustment = UnitAdjustment.Fit(type with { Synthetic = type.Synthetic || table.IsSynthetic() }, samples, table.Uncertainties(type.Output));
        List<Warning> warnings = [.. adjustment.Warnings];
        var columns = table.Use.Report(warnings);
        var best = PointPlanner.Plan(adjustment.Type, UsualPoints, []);
        var next = PointPlanner.Plan(adjustment.Type, NextPoints, [.. Enumerable.Range(0, samples.Count).Select(samples.Point)]);
        var saved = context.SaveAs(SaveModel, () => TransducerFile.ToJson(new Transducer(adjustment.Unit)), context.Get(TableFile));
        var report = context.SaveReport("adjustment", TransducerReport.ToHtml(adjustment, warnings), saved, context.Get(Model));
        context.Show(
            () => new AdjustmentAnswer(
                adjustment.Deviation,
                samples.Count,
                BestPoints: PointPlanAnswer.Named(best, type.Inputs),
                NextPoints: PointPlanAnswer.Named(next, type.Inputs),
                adjustment.Unit.Synthetic,
                saved,
                report,
                warnings)
            {
                Columns = columns,
            },
            screen => screen.Notice(adjustment.Unit.Synthetic)
                .Headline($"This unit is {Rounding.Significant(100 * adjustment.Deviation)} % from its type", $"{samples.Count} points")
                .Table(adjustment.ToTable()).Line("Further points would help most here:").Table(TransducerText.PointTable(type.Inputs, next))
                .Facts([.. columns.Facts(), ("Model", saved ?? "not saved; add --save MODEL"), ("Report", report)]).Warnings(warnings));
    }

    private static void RunPlan(CommandContext context)
    {
        var type = LoadType(context) with { Correction = null };
        var points = PointPlanner.Plan(type, context.Get(Points) ?? UsualPoints, []);
        context.Show(
            () => new PointPlanAnswer(PointPlanAnswer.Named(points, type.Inputs)),
            screen => screen.Notice(type.Synthetic).Line($"Measure {type.Output.Name} near these points:")
                .Table(TransducerText.PointTable(type.Inputs, points)));
    }

    private static Characteristic LoadType(CommandContext context) => TransducerFile.Load(context.Get(Model)).Characteristics is [var only]
        ? only
        : throw new BadInputException($"{context.Get(Model)} is an assembly: adjust each of its characteristics, then assemble them again.");
}
