using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Uncertainty;

public readonly record struct Interval(double Low, double High);

/// <summary>Whether a first-order result agrees with Monte Carlo (JCGM 101, clause 8).</summary>
/// <param name="Difference">The larger of the differences between the ends of the two coverage intervals.</param>
public readonly record struct Validation(bool Holds, double Difference, double Tolerance);

/// <summary>The distribution of a measurand, as Monte Carlo trials found it.</summary>
public sealed class MonteCarloResult
{
    // The lowest and the highest results, in rising order: as many of each as an interval leaves out, and one more.
    private readonly double[] _lowest;
    private readonly double[] _highest;

    internal MonteCarloResult(double[] results, MonteCarloOptions options)
    {
        (Trials, Seed, Probability) = (results.Length, options.Seed, options.Probability);
        var count = KeepFinite(results);
        FailedTrials = Trials - count;
        if (count < Trials / 2 || Probability is not (> 0.5 and < 1))
        {
            throw new BadInputException(count < Trials / 2
                ? "Most Monte Carlo trials have no result: the uncertainties reach outside what the model allows."
                : "A Monte Carlo coverage probability must lie between 0.5 and 1.");
        }

        var outside = count - (int)Math.Round(Probability * count) + 1;
        double[] lowest = [], highest = [];
        Parallel.Invoke(
            new ParallelOptions { MaxDegreeOfParallelism = options.Cores },
            () => lowest = Tail(results.AsSpan(0, count), outside, sign: 1),
            () => highest = Tail(results.AsSpan(0, count), outside, sign: -1));
        (_lowest, _highest) = (lowest, highest);
        (Mean, StandardUncertainty) = Moments(results.AsSpan(0, count));
    }

    public int Trials { get; }

    /// <summary>Trials that had no finite result, and are left out.</summary>
    public int FailedTrials { get; }

    public long Seed { get; }

    public double Probability { get; }

    public double Mean { get; }

    public double StandardUncertainty { get; }

    /// <summary>The interval that leaves out as much on either side.</summary>
    public Interval Symmetric => Leaving((_lowest.Length - 1) / 2);

    /// <summary>The shortest interval of the same probability.</summary>
    public Interval Shortest => Enumerable.Range(0, _lowest.Length).Select(Leaving).MinBy(interval => interval.High - interval.Low);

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

    private static (double Mean, double Deviation) Moments(ReadOnlySpan<double> results)
    {
        // Sums about one of the results keep their digits when the spread is tiny beside the value.
        double origin = results[0], sum = 0, squares = 0;
        foreach (var result in results)
        {
            sum += result - origin;
            squares += (result - origin) * (result - origin);
        }

        return (origin + (sum / results.Length), Math.Sqrt(Math.Max(0, squares - (sum * sum / results.Length)) / (results.Length - 1)));
    }

    /// <summary>Sorts only one end. The first trials show about where that end stops, and a miss falls back on all of them.</summary>
    private static double[] Tail(ReadOnlySpan<double> results, int length, int sign)
    {
        var pilot = Array.ConvertAll(results[..Math.Min(results.Length, 16_384)].ToArray(), result => sign * result);
        var expected = (double)length * pilot.Length / results.Length;
        var rank = (int)(expected + (4 * Math.Sqrt(expected))) + 1;
        var tail = new List<double>(length + (length / 4));
        for (var limit = ArrayStatistics.OrderStatisticInplace(pilot, rank); tail.Count < length; limit = double.PositiveInfinity)
        {
            tail.Clear();
            foreach (var result in results)
            {
                if (sign * result <= limit)
                {
                    tail.Add(result);
                }
            }
        }

        tail.Sort();
        return [.. sign > 0 ? tail[..length] : tail[^length..]];
    }

    private Interval Leaving(int below) => new(_lowest[below], _highest[below]);
}
