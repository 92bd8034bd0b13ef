using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests.Calibration;

public class AssemblyTests
{
    [Fact]
    public void An_input_that_two_characteristics_share_is_counted_with_its_correlation()
    {
        // x = y + 2c − 5t and c = v + 3t, so ∂x/∂t = 1. Taken as independent, t would give √(36 + 25) instead.
        var assembly = new Transducer(Plane("y,c,t,x", 1, 2, -5), Plane("v,t,c", 1, 3));

        var result = assembly.Evaluate([0.5, 0.1, 0.2], [0.02, 0.1, 0.01])!;

        Assert.Equal(["y", "t", "v"], assembly.Inputs.Select(input => input.Name));
        Assert.Equal(0.5 + (2 * 0.5) - 0.5, result.Quantity.Value, 1e-9);
        Assert.Equal(Math.Sqrt((0.02 * 0.02) + (0.1 * 0.1) + (0.02 * 0.02)), result.Quantity.StandardUncertainty, 1e-7);
    }

    [Fact]
    public void An_inner_characteristics_own_uncertainty_reaches_the_result()
    {
        var assembly = new Transducer(Plane("v,c", 1) with { Scatter = 0.03, Weighting = new(WeightingKind.Absolute, 1) }, Plane("y,c,x", 1, 2));

        Assert.Equal(0.06, assembly.Evaluate([0.5, 0.5], [0, 0])!.Quantity.StandardUncertainty, 1e-7);
    }

    [Fact]
    public void An_inner_result_outside_the_outer_range_is_flagged()
    {
        var assembly = new Transducer(Plane("v,c", 3), Plane("y,c,x", 1, 2));

        Assert.Equal(["c"], assembly.Evaluate([0.5, 0.9], [0, 0])!.Extrapolated);
    }

    [Fact]
    public void A_combination_that_was_never_calibrated_is_flagged_though_each_input_is_in_range()
    {
        var random = new RandomStream(1, 0);
        var diagonal = AirFlow.Spaced(40, 0, 1).Select(a => new[] { a, a + (0.01 * random.NextNormal()) });
        var fit = CharacteristicFitter.Fit(AirFlow.Table("a,b,y", diagonal, p => p[0] + p[1] + (0.01 * random.NextNormal())), new() { Degrees = [1, 1] });
        var transducer = new Transducer(fit.Characteristic);

        Assert.Contains(fit.Warnings, warning => warning.Code == "nearly-collinear");
        Assert.False(transducer.Evaluate([0.5, 0.5], [0, 0])!.IsExtrapolated);
        Assert.True(transducer.Evaluate([0.1, 0.9], [0, 0])!.FarFromPoints);
    }

    [Fact]
    public void A_cycle_is_named()
    {
        var error = Assert.Throws<BadInputException>(() => new Transducer(Plane("y,c,x", 1, 1), Plane("v,d,c", 1, 1), Plane("w,c,d", 1, 1)));

        Assert.Equal("The assembly has a cycle: c needs d needs c.", error.Message);
    }

    [Fact]
    public void Characteristics_that_do_not_meet_are_refused()
    {
        Assert.Contains("more than one result", Assert.Throws<BadInputException>(() => new Transducer(Plane("a,b", 1), Plane("c,d", 1))).Message);
    }

    [Theory]
    [InlineData(25, "°C", "K", 298.15)]
    [InlineData(212, "°F", "°C", 100)]
    [InlineData(1013.25, "hPa", "kPa", 101.325)]
    [InlineData(60, "L/min", "m³/s", 0.001)]
    [InlineData(7, "counts", "counts", 7)]
    public void Units_are_converted(double value, string from, string to, double expected) =>
        Assert.Equal(expected, UnitConversion.Between(from, to)!.Value.Apply(value), 1e-10);

    /// <summary>Fitted to exact points on the unit cube.</summary>
    private static Characteristic Plane(string names, params double[] slopes)
    {
        var points = slopes.Aggregate<double, IEnumerable<double[]>>(
            [[]], (all, _) => all.SelectMany(point => AirFlow.Spaced(4, 0, 1).Select(value => (double[])[.. point, value])));
        return CharacteristicFitter.Fit(AirFlow.Table(names, points, point => point.Zip(slopes, (x, slope) => x * slope).Sum()), new()).Characteristic;
    }
}
