using MathNet.Numerics.Statistics;

namespace LensScanner.Documents.Tables;

/// <summary>What a summary row under a table may hold.</summary>
/// <param name="Of">The values that it may have for a column.</param>
/// <param name="MayNameAPoint">Whether the word is also a usual name for a point, as in "min, mid, max".</param>
internal sealed record Statistic(Func<List<double>, double[]> Of, bool MayNameAPoint = false)
{
    private const int LongestLabel = 40;

    /// <summary>The statistic that a label such as "Total:" or "Mean of 5" names, in the languages of common spreadsheets. Otherwise null.</summary>
    public static Statistic? Named(string label) => label.Length > LongestLabel ? null : FirstWord(label) switch
    {
        "total" or "totals" or "subtotal" or "grand" or "sum" or "sums" or "σ" or "∑" or "summe" or "gesamt" or "gesamtsumme"
            or "suma" or "razem" or "somme" or "totale" or "totaal" or "summa" or "итого" or "всего"
            or "合計" or "合计" or "总计" or "합계" => new(values => [values.Sum(), values.Average(), RootSumOfSquares(values)]),
        "mean" or "means" or "average" or "averages" or "avg" or "mittelwert" or "mittel" or "ø" or "średnia" or "moyenne" or "media" or "promedio"
            or "среднее" or "平均" or "평균" => new(values => [values.Average(), RootSumOfSquares(values) / values.Count]),
        "sd" or "std" or "stdev" or "stddev" or "standard" or "st" or "sem" or "variance" or "var" or "stabw" => new(Spreads, MayNameAPoint: true),
        "median" => new(values => [values.Median()], MayNameAPoint: true),
        "min" or "minimum" => new(values => [values.Min()], MayNameAPoint: true),
        "max" or "maximum" => new(values => [values.Max()], MayNameAPoint: true),
        "range" => new(values => [values.Max() - values.Min()], MayNameAPoint: true),
        "count" or "n" => new(values => [values.Count], MayNameAPoint: true),
        _ => null,
    };

    // Not split at a hyphen, since N-BK7 is no count.
    private static string FirstWord(string label) => label.ToLowerInvariant().Split([' ', ':', '.', '(', '=', '_'])[0];

    private static double RootSumOfSquares(List<double> values) => Math.Sqrt(values.Sum(value => value * value));

    private static double[] Spreads(List<double> values) =>
        [values.StandardDeviation(), values.PopulationStandardDeviation(), values.StandardDeviation() / Math.Sqrt(values.Count), values.Variance()];
}
