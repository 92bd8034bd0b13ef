using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Contracts;

/// <summary>The answer of <c>calibration</c>. The best model comes first.</summary>
internal sealed record CalibrationComparisonAnswer(
    string Output,
    IReadOnlyList<string> Signals,
    IReadOnlyList<double> Noise,
    IReadOnlyList<CalibrationModelAnswer> Models,
    string BestCorrected,
    bool Synthetic,
    string Report,
    IReadOnlyList<Warning> Warnings)
{
    public ColumnsAnswer? Columns { get; init; }

    public static CalibrationComparisonAnswer Of(CalibrationComparison comparison, bool synthetic, string report, IReadOnlyList<Warning> warnings) => new(
        comparison.Standards.Output.Name,
        [.. comparison.Standards.Inputs.Select(signal => signal.Name)],
        [.. comparison.Noise],
        [.. comparison.Models.Select((analysis, index) => CalibrationModelAnswer.Of(analysis, index + 1, comparison.Standards))],
        comparison.BestCorrected.Model.Name,
        synthetic,
        report,
        warnings);
}

internal sealed record CalibrationModelAnswer(
    string Name,
    int Rank,
    string Formula,
    IReadOnlyList<QuantityAnswer> Coefficients,
    IReadOnlyList<QuantityAnswer> CorrectedCoefficients,
    double? Residual,
    int DegreesOfFreedom,
    double? TotalError,
    double? CorrectedTotalError,
    IReadOnlyList<ErrorsInUse> Errors)
{
    public static CalibrationModelAnswer Of(CalibrationAnalysis analysis, int rank, Samples standards) => new(
        analysis.Model.Name,
        rank,
        analysis.Model.Formula(standards),
        QuantityAnswer.ListOf(analysis.Coefficients),
        QuantityAnswer.ListOf(analysis.CorrectedCoefficients),
        analysis.Residual,
        analysis.DegreesOfFreedom,
        analysis.TotalError,
        analysis.CorrectedTotalError,
        [.. analysis.Errors.Select(at => new ErrorsInUse(at.Z, [.. at.Signals], at.TransferredVariance, at.CalibrationVariance, at.Bias))]);
}

internal sealed record ErrorsInUse(double? Z, IReadOnlyList<double> Signals, double? TransferredVariance, double? CalibrationVariance, double? Bias);
