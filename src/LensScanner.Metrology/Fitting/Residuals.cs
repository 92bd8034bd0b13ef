using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Fitting;

/// <summary>Tests of whether a fit's residuals are the noise that they should be.</summary>
internal static class Residuals
{
    /// <summary>How seldom a sound measurement may fail the χ² test, or have an outlier named.</summary>
    public const double FalseAlarm = 0.01;

    /// <summary>The same for a trend or a richer model, of which several are looked for.</summary>
    public const double RareFalseAlarm = 0.001;

    public static bool ScatterIsTooLarge(double chiSquared, int degreesOfFreedom) => FitResult.ChanceOf(chiSquared, degreesOfFreedom) < FalseAlarm;

    /// <param name="scaled">What the uncertainties become when scaled by the scatter, as the end of a sentence.</param>
    public static Warning ScatterWarning(double chiSquared, int degreesOfFreedom, string scaled) => new(
        "scatter",
        Invariant($"The points scatter {Significant(Math.Sqrt(chiSquared / degreesOfFreedom))} times as much as their stated uncertainties allow ")
        + Invariant($"(χ² = {chiSquared:F1} on {degreesOfFreedom} degrees of freedom). Scaled by that, {scaled}."));

    /// <summary>
    /// The points whose standardised residual is too large for so many points (Bonferroni), worst first. Where all the
    /// points scatter more than stated, the yardstick is their median, so that only those that stand out are named.
    /// </summary>
    public static List<(int Point, double Residual)> Outliers(IReadOnlyList<double>[] residuals)
    {
        const double MedianOfNormal = 0.6745;
        var count = residuals[0].Count;
        var leastLimit = -Normal.InvCDF(0, 1, FalseAlarm / (2.0 * count * residuals.Length));
        if (Array.TrueForAll(residuals, series => new Series(AsArray(series)).FirstOutside(-leastLimit, leastLimit) < 0))
        {
            return [];
        }

        var stride = (count / 4096) + 1;
        var typical = residuals.SelectMany(series => Enumerable.Range(0, count / stride).Select(i => Math.Abs(series[i * stride]))).Median();
        var limit = leastLimit * Math.Max(1, typical / MedianOfNormal);
        var found = new List<(int Point, double Residual)>();
        foreach (var series in residuals)
        {
            for (var point = 0; point < count; point++)
            {
                if (Math.Abs(series[point]) > limit)
                {
                    found.Add((point, series[point]));
                }
            }
        }

        return [.. found.OrderByDescending(outlier => Math.Abs(outlier.Residual)).DistinctBy(outlier => outlier.Point)];
    }

    public static double[] AsArray(IReadOnlyList<double> residuals) => residuals as double[] ?? [.. residuals];

    /// <summary>Whether neighbours are more alike than chance allows, by von Neumann's ratio.</summary>
    public static bool HaveTrend(ReadOnlySpan<double> residuals)
    {
        double steps = 0, squares = 0, count = residuals.Length;
        for (var i = 0; i < residuals.Length; i++)
        {
            squares += residuals[i] * residuals[i];
            steps += i > 0 ? (residuals[i] - residuals[i - 1]) * (residuals[i] - residuals[i - 1]) : 0;
        }

        // Residuals far inside their uncertainties show the rounding of the data, or a model that is all but right.
        var score = (1 - (steps / (2 * squares))) / Math.Sqrt((count - 2) / ((count * count) - 1));
        return count >= 8 && squares > 0.25 * count && Normal.CDF(0, 1, -score) < RareFalseAlarm;
    }
}
