using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Tests.Fitting;

public class FitterTests
{
    private static readonly FunctionModel Line = new((x, p) => p[0] + (p[1] * x));
    private static readonly Parameter[] BothFree = [Parameter.Free("a"), Parameter.Free("b")];

    [Fact]
    public void A_known_parameter_is_averaged_with_the_data_by_weight()
    {
        var level = new FunctionModel((_, p) => p[0]);
        var data = FitData.FromPoints([0, 1, 2, 3], 0, [9, 11, 9, 11], 2);

        var fit = Fitter.Fit(level, data, [Parameter.Known("level", 13, 1)]);

        // The data say 10 ± 1 and the prior 13 ± 1.
        Assert.Equal(11.5, fit.Values[0], 1e-8);
        Assert.Equal(Math.Sqrt(0.5), fit.Uncertainty(0), 1e-8);
        Assert.Equal(1 + 4.5, fit.ChiSquared, 1e-8);
        Assert.Equal(4, fit.DegreesOfFreedom);
        Assert.Equal(0.5, fit.Examine(0).Sensitivities[0], 1e-8);
    }

    [Fact]
    public void Knowledge_of_one_parameter_passes_to_another_that_is_correlated_with_it()
    {
        var first = new FunctionModel((_, p) => p[0]);
        var options = new FitOptions { ParameterCorrelation = new[,] { { 1, 0.8 }, { 0.8, 1 } } };

        var fit = Fitter.Fit(first, FitData.FromPoints([0], 0, [2], 1), [Parameter.Known("a", 0, 1), Parameter.Known("b", 0, 1)], options);

        // The Kalman gain is (1, 0.8) / 2.
        Assert.Equal(1, fit.Values[0], 1e-8);
        Assert.Equal(0.8, fit.Values[1], 1e-8);
        Assert.Equal(1 - 0.32, fit.Covariance(1, 1), 1e-8);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(257)]
    [InlineData(1001)]
    public void Equal_errors_in_both_coordinates_give_the_principal_axis(int count)
    {
        var random = new Random(count);
        double[] x = [.. Enumerable.Range(0, count).Select(i => (10.0 * i / count) + random.NextDouble())];
        double[] y = [.. Enumerable.Range(0, count).Select(i => (20.0 * i / count) + random.NextDouble())];
        var (meanX, meanY) = (x.Average(), y.Average());
        var (xx, yy) = (x.Sum(v => Math.Pow(v - meanX, 2)), y.Sum(v => Math.Pow(v - meanY, 2)));
        var xy = x.Zip(y, (a, b) => (a - meanX) * (b - meanY)).Sum();

        var fit = Fitter.Fit(Line, FitData.FromPoints(x, 0.3, y, 0.3), BothFree);

        Assert.Equal(Math.Tan(Math.Atan2(2 * xy, xx - yy) / 2), fit.Values[1], 1e-7);
    }

    [Fact]
    public void The_shares_of_a_variance_add_up_to_it()
    {
        var curve = new FunctionModel((x, p) => p[0] * Math.Exp(p[1] * x));
        var data = FitData.FromPoints([0, 1, 2, 3, 4], 0.05, [1.1, 1.6, 2.8, 4.4, 7.5], new[] { 0.1, 0.1, 0.2, 0.2, 0.3 });

        var fit = Fitter.Fit(curve, data, [Parameter.Known("amplitude", 1, 0.05), Parameter.Free("rate")]);
        var shares = fit.Examine(1);

        Assert.Equal(fit.Covariance(1, 1), shares.InputVariances[0] + shares.OutputVariances[0] + Math.Pow(shares.Sensitivities[0] * 0.05, 2), 1e-10);
    }

    [Fact]
    public void Residuals_allow_for_the_pull_of_their_own_point()
    {
        var fit = Fitter.Fit(Line, FitData.FromPoints([-1, 0, 1], 0, [0, 3, 0], 1), BothFree);

        // Residuals −1, 2, −1, with leverages 5/6, 1/3, 5/6.
        Assert.Equal([-Math.Sqrt(6), Math.Sqrt(6), -Math.Sqrt(6)], fit.Examine(1).StandardisedResiduals(0), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void Parameters_that_stand_in_for_each_other_are_named()
    {
        double[] x = [1, 2, 3, 4], twice = [2, 4, 6, 8], y = [1, 2, 3, 5];
        var data = new FitData(4, [new("one", 1), new("x", x), new("2x", twice)], [new("y", y, 1)]);

        var error = Assert.Throws<FitException>(() => Fitter.Fit(new LinearModel(), data, [.. BothFree, Parameter.Free("c")]));

        Assert.Equal(FitFailure.Inseparable, error.Failure);
        Assert.Equal(["b", "c"], error.Parameters);
    }

    [Fact]
    public void Running_out_of_iterations_is_not_passed_off_as_a_result()
    {
        var curve = new FunctionModel((x, p) => Math.Exp(p[0] * x));
        var data = FitData.FromPoints([1, 2, 3], 0, [2.7, 7.4, 20.1], 0.1);

        var error = Assert.Throws<FitException>(() => Fitter.Fit(curve, data, [Parameter.Free("rate", 5)], new() { MaxIterations = 3 }));

        Assert.Equal(FitFailure.NotConverged, error.Failure);
    }

    [Fact]
    public void Fewer_points_than_free_parameters_are_refused() => Assert.Equal(
        FitFailure.TooFewPoints, Assert.Throws<FitException>(() => Fitter.Fit(Line, FitData.FromPoints([1], 0, [1], 1), BothFree)).Failure);
}
