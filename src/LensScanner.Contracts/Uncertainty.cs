using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Contracts;

[Description("A value, its standard uncertainty u, and U = k u. What is not finite is null.")]
internal record QuantityAnswer(
    double? Value,
    [property: JsonPropertyName("u")] double? StandardUncertainty,
    [property: JsonPropertyName("U")] double? ExpandedUncertainty,
    [property: JsonPropertyName("k")] double? CoverageFactor,
    string Unit)
{
    public static implicit operator QuantityAnswer(Quantity quantity) =>
        new(quantity.Value, quantity.StandardUncertainty, quantity.ExpandedUncertainty, quantity.CoverageFactor, quantity.Unit);

    public static implicit operator QuantityAnswer?(Quantity? quantity) => quantity is { } known ? known : null;

    public static List<QuantityAnswer> ListOf(IEnumerable<Quantity> quantities) => [.. quantities.Select(quantity => (QuantityAnswer)quantity)];

    public Quantity ToQuantity() => new(Value ?? double.NaN, StandardUncertainty ?? double.NaN, CoverageFactor ?? double.NaN, Unit);

    public sealed override string ToString() => ToQuantity().ToString();
}

[Description("One input's part in the uncertainty.")]
internal sealed record BudgetLineAnswer(
    string Name, double? Value, double? U, string Unit, string Type, string Distribution, double? DegreesOfFreedom, double? Sensitivity, double? Contribution, double? Share)
{
    public static List<BudgetLineAnswer> ListOf(IReadOnlyList<BudgetLine> budget)
    {
        var variance = budget.Sum(line => line.Variance);
        return
        [
            .. budget.Select(line => new BudgetLineAnswer(
                line.Name,
                line.Value,
                line.StandardUncertainty,
                line.Unit,
                line.Type.ToString(),
                line.Distribution == Metrology.Uncertainty.Distribution.StudentT ? "t" : line.Distribution.Word(),
                line.DegreesOfFreedom,
                line.Sensitivity,
                line.Contribution,
                Share: line.Variance == 0 ? 0 : line.Variance / variance)),
        ];
    }
}

[Description("A check of the first-order result by Monte Carlo (JCGM 101).")]
internal sealed record MonteCarloAnswer(
    int Trials, int FailedTrials, long Seed, double? Value, double? U, double Probability, double?[] Interval, double?[] ShortestInterval, bool FirstOrderHolds, double? Tolerance)
{
    public static MonteCarloAnswer? Of(MonteCarloResult? result, Quantity? firstOrder)
    {
        if (result is null || firstOrder is null)
        {
            return null;
        }

        var validation = result.Validate(firstOrder.Value);
        return new(
            result.Trials,
            result.FailedTrials,
            result.Seed,
            result.Mean,
            result.StandardUncertainty,
            result.Probability,
            [result.Symmetric.Low, result.Symmetric.High],
            [result.Shortest.Low, result.Shortest.High],
            validation.Holds,
            validation.Tolerance);
    }
}
