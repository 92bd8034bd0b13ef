using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Tables;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using static LensScanner.Cli.Transducers.TransducerOptions;

namespace LensScanner.Cli.Transducers;

internal static class CalibrationCommand
{
    private static readonly Option<string> Kind = CommonOptions.Text(
        "--model", "linear|polynomial:M|logarithmic|all", "The model. With several signals, linear is the multivariate model. Default: all");

    private static readonly Option<string> Noise = CommonOptions.Text(
        "--noise", "σ[,σ…]", "Each signal's standard deviation in use, in addition to the noise that it had for the standards.");

    public static Command Create() => new Command("calibration", "Compare calibration models of a set of standards by their error in use.")
    {
        TableFile, Output, Inputs, Kind, Noise, CommonOptions.Report, CommonOptions.Data,
    }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var (standards, columns, warnings, synthetic) = context.ReadSamples();
        var comparison = CalibrationComparison.Of(standards, Models(context.Get(Kind) ?? "all", standards.Inputs), context.Numbers(Noise) ?? []);
        warnings.AddRange(comparison.Warnings);
        var report = context.SaveReport("calibration", CalibrationReport.ToHtml(comparison, warnings, synthetic));
        context.Show(
            () => CalibrationComparisonAnswer.Of(comparison, synthetic, report, warnings) with { Columns = columns },
            screen =>
            {
                screen.Notice(synthetic).Headline(comparison.Headline(), comparison.Detail()).Table(comparison.Ranking());
                foreach (var analysis in new[] { comparison.Models[0], comparison.BestCorrected }.Distinct())
                {
                    screen.Line(analysis.Model.Formula(standards)).Table(analysis.CoefficientTable());
                }

                screen.Facts([.. columns.Facts(), ("Report", report)]).Warnings(warnings);
            });
    }

    private static List<CalibrationModel> Models(string text, IReadOnlyList<SampleColumn> signals) => text.ToLowerInvariant().Split(':') switch
    {
        ["all"] => CalibrationModel.All(signals),
        ["linear" or "multivariate"] => [CalibrationModel.Linear(signals.Count)],
        ["logarithmic"] => [CalibrationModel.Logarithmic(signals.Count)],
        ["polynomial", var order] when CommonOptions.ParseNumber(order) is >= 1 and <= CalibrationLimits.Degree and var degree && double.IsInteger(degree) =>
            [CalibrationModel.Polynomial(signals.Count, (int)degree)],
        _ => throw new BadInputException($"--model is '{text}', but must be linear, polynomial:M with M from 1 to {CalibrationLimits.Degree}, logarithmic or all."),
    };
}
