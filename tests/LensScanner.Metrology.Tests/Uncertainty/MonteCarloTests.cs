using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Tests.Uncertainty;

public class MonteCarloTests
{
    private static readonly MonteCarloOptions NinetyFive = new() { Probability = 0.95, Trials = 400_000 };

    [Fact]
    public void First_order_fails_on_the_mass_calibration_of_JCGM_101()
    {
        var inputs = GumTests.ReadInputs("jcgm101_9_3_mass.csv");
        MeasurementFunction mass = x => ((x[0] + x[1]) * (1 + ((x[2] - 1.2) * ((1 / x[3]) - (1 / x[4]))))) - 100_000;

        var firstOrder = Gum.Propagate(mass, inputs, "mg", 0.95).Result;
        var trials = MonteCarlo.Propagate(mass, inputs, NinetyFive with { Trials = 1_000_000 });

        // The tolerances are four times the scatter between runs of a million trials.
        Numbers.AssertPrinted("1.2340", firstOrder.Value);
        Numbers.AssertPrinted("0.0539", firstOrder.StandardUncertainty);
        Assert.Equal(0.075480, trials.StandardUncertainty, 0.00024);
        Assert.Equal(1.0844, trials.Symmetric.Low, 0.0012);
        Assert.Equal(1.3836, trials.Symmetric.High, 0.0012);
        Assert.Equal(1.0834, trials.Shortest.Low, 0.004);
        Assert.Equal(1.3825, trials.Shortest.High, 0.004);
        Assert.False(trials.Validate(firstOrder).Holds);
    }

    [Fact]
    public void First_order_holds_for_a_sum_of_correlated_normal_inputs()
    {
        var inputs = new InputSet([new("a", 1, 3), new("b", 2, 4)], new[,] { { 1, -0.5 }, { -0.5, 1 } });

        var trials = MonteCarlo.Propagate(x => x[0] + x[1], inputs, new() { Trials = 200_000 });

        Assert.Equal(Math.Sqrt(13), trials.StandardUncertainty, 0.025);
        Assert.True(trials.Validate(Gum.Propagate(x => x[0] + x[1], inputs, "").Result).Holds);
    }

    [Theory]
    [InlineData(Distribution.Normal, 1.959964)]
    [InlineData(Distribution.Rectangular, 0.95)]
    [InlineData(Distribution.Triangular, 0.776393)]
    [InlineData(Distribution.Arcsine, 0.996917)]
    [InlineData(Distribution.StudentT, 2.570582)]
    public void Each_distribution_has_its_own_interval(Distribution distribution, double end)
    {
        var input = distribution switch
        {
            Distribution.Rectangular => Input.Rectangular("x", 0, 1),
            Distribution.Triangular => Input.Triangular("x", 0, 1),
            Distribution.Arcsine => Input.Arcsine("x", 0, 1),
            Distribution.StudentT => Input.StudentT("x", 0, 1, 5),
            _ => new Input("x", 0, 1),
        };

        var interval = MonteCarlo.Propagate(x => x[0], new([input]), NinetyFive).Symmetric;

        Assert.Equal(-end, interval.Low, 0.012 * end);
        Assert.Equal(end, interval.High, 0.012 * end);
    }

    [Fact]
    public void The_shortest_interval_of_a_square_begins_at_zero()
    {
        var shortest = MonteCarlo.Propagate(x => x[0] * x[0], new([new("x", 0, 1)]), NinetyFive).Shortest;

        Assert.Equal(0, shortest.Low, 1e-4);
        Assert.Equal(3.841459, shortest.High, 0.05);
    }

    [Fact]
    public void The_result_depends_on_the_seed_and_not_on_the_cores()
    {
        var inputs = new InputSet([new("a", 1, 0.1), Input.FromRepeats("b", [1, 2, 3, 2, 1])]);
        (double, double, Interval) Run(int cores, int seed)
        {
            var result = MonteCarlo.Propagate(x => x[0] * x[1], inputs, new() { Trials = 30_000, Cores = cores, Seed = seed });
            return (result.Mean, result.StandardUncertainty, result.Shortest);
        }

        Assert.Equal(Run(cores: 1, seed: 7), Run(cores: 5, seed: 7));
        Assert.NotEqual(Run(cores: 1, seed: 7), Run(cores: 1, seed: 8));
    }

    [Fact]
    public void Normal_deviates_fill_the_bins_as_they_should_out_into_the_tails()
    {
        var deviates = new double[4_000_000];
        new RandomStream(1, 0).FillNormal(deviates);
        var counts = new int[36];
        Array.ForEach(deviates, x => counts[(int)Math.Clamp(Math.Floor(4 * x) + 18, 0, 35)]++);
        double Below(int bin) => bin == 0 ? 0 : bin == 36 ? 1 : Normal.CDF(0, 1, (bin - 18) / 4.0);

        var chiSquared = counts.Select((count, bin) => (count, Expected: deviates.Length * (Below(bin + 1) - Below(bin))))
            .Sum(bin => Math.Pow(bin.count - bin.Expected, 2) / bin.Expected);

        Assert.InRange(chiSquared, 0, ChiSquared.InvCDF(35, 0.999));
    }
}
