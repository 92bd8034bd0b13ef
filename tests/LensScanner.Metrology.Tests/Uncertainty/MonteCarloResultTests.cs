using CsCheck;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests.Uncertainty;

public class MonteCarloResultTests
{
    [Fact]
    public void The_intervals_are_those_of_a_full_sort_even_with_ties_failures_or_a_trend() =>
        Gen.Select(Gen.Int[100, 40_000], Gen.Int[0, 4], Gen.Double[0.51, 0.999]).Sample(
            (count, kind, probability) =>
            {
                var random = new Random(count);
                double[] results = [.. Enumerable.Range(0, count).Select(trial => kind switch
                {
                    0 => -Math.Log(1 - random.NextDouble()),
                    1 => random.Next(5),
                    2 => trial + random.NextDouble(),
                    3 => trial % 9 == 0 ? double.NaN : random.NextDouble(),
                    _ => 7,
                })];
                var sorted = results.Where(double.IsFinite).Order().ToArray();
                var covered = (int)Math.Round(probability * sorted.Length);
                var intervals = Enumerable.Range(0, sorted.Length - covered + 1).Select(low => new Interval(sorted[low], sorted[low + covered - 1])).ToList();

                var result = new MonteCarloResult(results, new() { Probability = probability });
                Assert.Equal(intervals[(intervals.Count - 1) / 2], result.Symmetric);
                Assert.Equal(intervals.MinBy(interval => interval.High - interval.Low), result.Shortest);
                Assert.Equal(sorted.Average(), result.Mean, 1e-6);
            },
            seed: "0000000000aa",
            iter: 60,
            threads: 1);
}
