using LensScanner.Documents.Reports;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using static LensScanner.Documents.Transducers.TransducerText;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Transducers;

/// <summary>A comparison of calibration models: in words for the terminal, and as a page.</summary>
internal static class CalibrationReport
{
    // A chart has this many colours.
    private const int MaxPlotted = 7;

    public static string Headline(this CalibrationComparison comparison) =>
        $"{comparison.Models[0].Model.Name}: {Amount(comparison.Models[0].TotalError, comparison.Standards.Output.Unit)} in use";

    public static string Detail(this CalibrationComparison comparison)
    {
        var best = comparison.BestCorrected;
        var first = comparison.Models[0];
        var gain = best.CorrectedTotalError < 0.99 * first.TotalError
            ? $"; {best.Model.Name} with corrected coefficients reaches {Amount(best.CorrectedTotalError, comparison.Standards.Output.Unit)}"
            : "";
        return $"rms error of {comparison.Standards.Output.Name}, from {comparison.Standards.Count} standards{gain}";
    }

    public static TextTable Ranking(this CalibrationComparison comparison) => new(
        ["Model", "Residual S", "Transferred", "Calibration", "Bias", "Total", "Corrected"],
        [.. comparison.Models.Select(one => (string[])
        [
            one.Model.Name,
            .. new[] { one.Residual, one.Transferred, one.Calibration, one.Bias, one.TotalError, one.CorrectedTotalError }
                .Select(error => Significant(error, 3)),
        ])]);

    /// <summary>Coefficients are correlated, so they keep more digits than their uncertainties alone would leave them.</summary>
    public static TextTable CoefficientTable(this CalibrationAnalysis analysis) => new(
        ["", "Least squares", "u", "Corrected", "u"],
        [.. analysis.Coefficients.Zip(analysis.CorrectedCoefficients).Select((pair, term) => new[]
        {
            pair.First.Unit.Length > 0 ? $"B{term} [{pair.First.Unit}]" : $"B{term}",
            Trimmed(pair.First.Value), Significant(pair.First.StandardUncertainty),
            Trimmed(pair.Second.Value), Significant(pair.Second.StandardUncertainty),
        })]);

    public static string ToHtml(CalibrationComparison comparison, IReadOnlyCollection<Warning> warnings, bool synthetic)
    {
        var standards = comparison.Standards;
        var page = new ReportPage("Errors of a calibration", standards.Source);
        (synthetic ? page.Banner(SyntheticNotice) : page).Headline(comparison.Headline(), comparison.Detail()).Warnings(warnings)
            .Facts(standards.Inputs.Zip(comparison.Noise, (signal, noise) => ($"Noise of {signal.Name} in use", $"{Trimmed(noise)} {signal.Unit}")))
            .Section("Models, sorted by error in use").Table(comparison.Ranking())
            .Paragraph("Each figure is an rms over the standards. The total is the root sum of squares of the four before it; the last is the total with corrected coefficients.")
            .Section($"The three errors against {standards.Output.Name}")
            .Figure(Errors(comparison, "transferred", errors => Math.Sqrt(errors.TransferredVariance)), "The error that the signal noise causes in each model: the square root of the transferred variance.")
            .Figure(Errors(comparison, "calibration", errors => Math.Sqrt(errors.CalibrationVariance)), "The error due to the finite number of standards: the square root of the calibration variance.")
            .Figure(Errors(comparison, "bias", errors => errors.Bias), "The mean error that noise gives through a curved model.")
            .Section("Residuals").Figure(Residuals(comparison), "Each standard minus the model. A model of the right form leaves no pattern.");
        foreach (var analysis in comparison.Models)
        {
            page.Section($"Model {analysis.Model.Name}").Verbatim(analysis.Model.Formula(standards)).Table(analysis.CoefficientTable());
        }

        return page.ToHtml();
    }

    private static Chart NewChart(SampleColumn output, string quantity) => new(output.Label, (output with { Name = quantity }).Label, 300);

    private static Chart Errors(CalibrationComparison comparison, string quantity, Func<CalibrationErrors, double> part)
    {
        var chart = NewChart(comparison.Standards.Output, quantity);
        foreach (var (series, analysis) in comparison.Models.Take(MaxPlotted).Index())
        {
            double[] z = [.. analysis.Errors.Select(errors => errors.Z)], values = [.. analysis.Errors.Select(part)];
            chart = comparison.Standards.Inputs.Count == 1
                ? chart.Line(z, values, analysis.Model.Name, series)
                : chart.Points(z, values, analysis.Model.Name, series);
        }

        return chart;
    }

    private static Chart Residuals(CalibrationComparison comparison)
    {
        var standards = comparison.Standards;
        var chart = NewChart(comparison.Standards.Output, "residual");
        var every = (standards.Count * MaxPlotted / Chart.MaxMarkers) + 1;
        var shown = Enumerable.Range(0, standards.Count).Where(point => point % every == 0).ToArray();
        var z = Array.ConvertAll(shown, point => standards.Output.Values[point]);
        foreach (var (series, analysis) in comparison.Models.Take(MaxPlotted).Index())
        {
            chart.Points(z, [.. shown.Zip(z, (point, value) => value - analysis.ErrorsAt(standards.Point(point)).Z)], analysis.Model.Name, series);
        }

        return chart;
    }
}
