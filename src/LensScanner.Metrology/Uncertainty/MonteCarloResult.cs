using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Uncertainty;

public readonly record struct Interval(double Low, double High);

/// <summary>Whether a first-order result agrees with Monte Carlo (JCGM 101, clause 8).</summary>
/// <param name="Difference">The larger of the differences between the ends of the two coverage intervals.</param>
public readonly record struct Validation(bool Holds, double Difference, double Tolerance);

/// <summary>The distribution of a measurand, as Monte Carlo trials found it.</summary>
public sealed class MonteCarloResult
{
    // Only this interval needs the tails in order, and sorting them costs more than all the rest.
    private readonly Lazy<Interval> _shortest;

    internal MonteCarloResult(double[] results, MonteCarloOptions options)
    {
        (Trials, Seed, Probability) = (results.Length, options.Seed, options.Probability);
        var (mean, deviation) = Moments(results);
        var count = double.IsFinite(mean) ? Trials : KeepFinite(results);
        FailedTrials = Trials - count;
        if (count < Trials / 2 || Probability is not (> 0.5 and < 1))
        {
            throw new BadInputException(count < Trials / 2
                ? "Most Monte Carlo trials have no result: the uncertainties reach outside what the model allows."
                : "A Monte Carlo coverage probability must lie between 0.5 and 1.");
        }

        (Mean, StandardUncertainty) = count == Trials ? (mean, deviation) : Moments(results.AsSpan(0, count));

        // An interval's ends have ranks, each counted from its own end of the results, that add up to this and one more.
        var outside = count - (int)Math.Round(Probability * count) + 1;
        var (lowest, negatedHighest) = Tails(results.AsSpan(0, count), outside);
        var below = (outside + 1) / 2;
        Symmetric = new(
            ArrayStatistics.OrderStatisticInplace(lowest, below), -ArrayStatistics.OrderStatisticInplace(negatedHighest, outside + 1 - below));
        _shortest = new(() =>
        {
            Array.Sort(lowest);
            Array.Sort(negatedHighest);
            return Enumerable.Range(0, outside).Select(rank => new Interval(lowest[rank], -negatedHighest[outside - 1 - rank]))
                .MinBy(interval => interval.High - interval.Low);
        });
    }

    public int Trials { get; }

    /// <summary>Trials that had no finite result, and are left out.</summary>
    public int FailedTrials { get; }

    public long Seed { get; }

    public double Probability { get; }

    public double Mean { get; }

    public double StandardUncertainty { get; }

    /// <summary>The interval that leaves out as much on either side.</summary>
    public Interval Symmetric { get; }

    /// <summary>The shortest interval of the same probability.</summary>
    public Interval Shortest => _shortest.Value;

    /// <summary>
    /// Compares the intervals' ends. The tolerance is a tenth of u, which is what stating u to one digit allows at
    /// u = 5, and is widened by three times what these trials leave uncertain in an end.
    /// </summary>
    public Validation Validate(Quantity firstOrder)
    {
        var difference = Math.Max(
            Math.Abs(firstOrder.Value - firstOrder.ExpandedUncertainty - Symmetric.Low),
            Math.Abs(firstOrder.Value + firstOrder.ExpandedUncertainty - Symmetric.High));
        var tail = (1 - Probability) / 2;
        var density = MathNet.Numerics.Distributions.Normal.PDF(0, 1, Coverage.Factor(double.PositiveInfinity, Probability));
        var tolerance = firstOrder.StandardUncertainty * (0.1 + (3 * Math.Sqrt(tail * (1 - tail) / Trials) / density));
        return new Validation(difference <= tolerance && FailedTrials <= 0.001 * Trials, difference, tolerance);
    }

    private static int KeepFinite(double[] results)
    {
        var count = 0;
        foreach (var result in results)
        {
            if (double.IsFinite(result))
            {
                results[count++] = result;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Mean, double Deviation) Moments(ReadOnlySpan<double> results)
    {
        // Sums about one of the results keep their digits when the spread is tiny beside the value.
        var origin = results[0];
        var (sums, squareSums, next) = (Vector<double>.Zero, Vector<double>.Zero, 0);
        for (; next <= results.Length - Vector<double>.Count; next += Vector<double>.Count)
        {
            var offsets = new Vector<double>(results[next..]) - new Vector<double>(origin);
            (sums, squareSums) = (sums + offsets, squareSums + (offsets * offsets));
        }

        var (sum, squares) = (Vector.Sum(sums), Vector.Sum(squareSums));
        foreach (var result in results[next..])
        {
            (sum, squares) = (sum + (result - origin), squares + ((result - origin) * (result - origin)));
        }

        return (origin + (sum / results.Length), Math.Sqrt(Math.Max(0, squares - (sum * sum / results.Length)) / (results.Length - 1)));
    }

    /// <summary>
    /// At least so many results from each end, in no order. The first trials show about where the ends stop,
    /// and a miss falls back on all the results.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Lowest, double[] NegatedHighest) Tails(ReadOnlySpan<double> results, int length)
    {
        var pilot = results[..Math.Min(results.Length, 16_384)].ToArray();
        var expected = (double)length * pilot.Length / results.Length;
        var rank = Math.Min(pilot.Length, (int)(expected + (4 * Math.Sqrt(expected))) + 1);
        var (low, high) = (ArrayStatistics.OrderStatisticInplace(pilot, rank), ArrayStatistics.OrderStatisticInplace(pilot, pilot.Length + 1 - rank));
        var (lowest, highest) = (new double[length + (length / 2) + 1], new double[length + (length / 2) + 1]);
        var (lows, highs) = (0, 0);
        foreach (var result in results)
        {
            if (lows == lowest.Length || highs == highest.Length)
            {
                lows = 0;
                break;
            }

            // Always written and only sometimes kept, which spares a branch that cannot be predicted.
            (lowest[lows], highest[highs]) = (result, -result);
            lows += result <= low ? 1 : 0;
            highs += result >= high ? 1 : 0;
        }

        return lows >= length && highs >= length
            ? (lowest[..lows], highest[..highs])
            : (results.ToArray(), Array.ConvertAll(results.ToArray(), result => -result));
    }
}
