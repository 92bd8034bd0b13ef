using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents;

/// <summary>An uncertainty budget, and a Monte Carlo check of it, in words.</summary>
internal static class BudgetTable
{
    /// <param name="unit">The result's unit.</param>
    public static TextTable ToTable(this IReadOnlyList<BudgetLine> budget, string unit) => new(
        ["Source", "Type", "Estimate", "u", "Sensitivity", $"Gives [{unit}]", "Share"],
        [.. budget.Zip(BudgetLineAnswer.ListOf(budget), (line, answer) => new[]
        {
            line.Unit.Length > 0 ? $"{line.Name} [{line.Unit}]" : line.Name,
            line.Distribution is Distribution.Normal or Distribution.StudentT ? answer.Type : $"{answer.Type}, {answer.Distribution}",
            line.Value is { } value ? Trimmed(value) : "",
            line.StandardUncertainty is { } uncertainty ? Significant(uncertainty) : "",
            line.Sensitivity is { } sensitivity ? Significant(sensitivity, 3) : "",
            Significant(line.Contribution),
            Invariant($"{100 * answer.Share:F1} %"),
        })],
        TextColumns: 2);

    /// <summary>"k = 2.00, about 95 %; u = 0.035 mm".</summary>
    public static string CoverageText(this Quantity quantity) =>
        Invariant($"k = {quantity.CoverageFactor:F2}, about 95 %; u = {Significant(quantity.StandardUncertainty)} {quantity.Unit}").TrimEnd();

    public static string Describe(this MonteCarloResult result, Quantity firstOrder)
    {
        var low = result.Symmetric.Low;
        var high = result.Symmetric.High;
        var verdict = result.Validate(firstOrder).Holds ? "The first-order result holds." : "The first-order result does NOT hold: use this interval.";
        var interval = $"{Like(low, (high - low) / 2)} to {Like(high, (high - low) / 2)} {firstOrder.Unit}";
        return Invariant($"{result.Trials:N0} trials (seed {result.Seed}) give u = {Significant(result.StandardUncertainty)} and the interval {interval}. {verdict}");
    }
}
