using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Tables;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using static LensScanner.Cli.Transducers.TransducerOptions;

namespace LensScanner.Cli.Transducers;

internal static class TransducerFitCommand
{
    private static readonly Option<CharacteristicMethod?> Method = CommonOptions.Choice(
        "--method",
        "One solve with cross-validation (default), or Janiczek's level-by-level method for a grid.",
        new Dictionary<string, CharacteristicMethod>
        {
            ["cross-validation"] = CharacteristicMethod.CrossValidation,
            ["levels"] = CharacteristicMethod.LevelByLevel,
        });

    private static readonly Option<string> Degrees = CommonOptions.Text("--degrees", "N,N,…", "The degree of each input. Default: automatic.");

    private static readonly Option<int?> CrossDegree = CommonOptions.Count(
        "--cross-degree", "With --degrees: the highest total degree of a term that mixes inputs. Default: every product.", 1, 100);

    private static readonly Option<VariableKind?> Variable = CommonOptions.Choice(
        "--variable", "The function of the signal that the polynomial uses. Default: automatic.", Enum.GetValues<VariableKind>().ToDictionary(kind => kind.Key()));

    private static readonly Option<bool?> LogOutput = CommonOptions.Choice(
        "--output-variable",
        "Whether the polynomial gives the output or its logarithm. Default: automatic, or plain with --variable.",
        new Dictionary<string, bool> { ["plain"] = false, ["log"] = true });

    private static readonly Option<WeightingKind?> Weighting = CommonOptions.Choice(
        "--weighting", "How the scatter grows with the output. Default: automatic.", Enum.GetValues<WeightingKind>().ToDictionary(kind => kind.Key()));

    private static readonly Option<double?> UReference = CommonOptions.Uncertainty(
        "--u-reference", "The reference's systematic standard uncertainty, in % of reading.");

    public static Command Create() => new Command("fit", "Find a characteristic from a table of calibration points.")
    {
        TableFile, Output, Inputs, SaveModel, Method, Degrees, CrossDegree, Variable, LogOutput, Weighting, UReference,
        CommonOptions.Report, CommonOptions.Data,
    }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var options = new CharacteristicOptions
        {
            Method = context.Get(Method) ?? default,
            Degrees = context.Numbers(Degrees)?.Select(degree => double.IsInteger(degree) ? (int)degree : -1).ToArray(),
            CrossDegree = context.Get(CrossDegree),
            Variable = context.Get(Variable),
            LogOutput = context.Get(LogOutput),
            Weighting = context.Get(Weighting),
            ReferenceUncertainty = (context.Get(UReference) ?? 0) is <= 100 and var percent
                ? percent / 100
                : throw new BadInputException("--u-reference is in per cent, and cannot be above 100."),
        };
        var (samples, columns, warnings, synthetic) = context.ReadSamples();
        var fit = CharacteristicFitter.Fit(samples, options);
        fit = fit with { Characteristic = fit.Characteristic with { Synthetic = synthetic } };
        warnings.AddRange(fit.Warnings);
        var saved = context.SaveAs(SaveModel, () => TransducerFile.ToJson(new Transducer(fit.Characteristic)), context.Get(TableFile));
        var report = context.SaveReport("transducer", TransducerReport.ToHtml(fit, warnings), saved);
        context.Show(
            () => TransducerFitAnswer.Of(fit, saved, report, warnings) with { Columns = columns },
            screen => screen.Notice(synthetic).Headline(fit.Headline(), fit.Detail())
                .Facts([.. fit.Facts(), .. columns.Facts(), ("Model", saved ?? "not saved; add --save MODEL"), ("Report", report)]).Warnings(warnings));
    }
}
