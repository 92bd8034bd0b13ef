using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Tests.Reflection.Published;
using static LensScanner.Testing.Numbers;

namespace LensScanner.Metrology.Tests.Reflection;

/// <summary>The tables of Więcek et al. (2024). The expected values were computed apart from this code, with ODRPACK and MINPACK.</summary>
public class PublishedTableTests
{
    private static readonly SurfaceOptions Linearised = new() { Method = SurfaceMethod.Linearised };
    private static readonly SurfaceOptions AsParabola = new() { Model = SurfaceModel.Parabola };

    [Fact]
    public void Sphere_with_the_distance_exact()
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench);

        AssertQuantity("50.21617", "0.03510", result.Radius);
        AssertPrinted("5.174", result.ChiSquared);
        Assert.Equal(9, result.DegreesOfFreedom);
        Assert.All(result.Warnings, warning => Assert.Equal("assumed", warning.Code));
    }

    [Fact]
    public void Sphere_moves_with_the_distance()
    {
        double Radius(double d) => SurfaceAnalysis.Fit(Sphere, SphereBench with { Distance = Stated.Exact(d) }).Radius.Value;
        var budget = SurfaceAnalysis.Fit(Sphere, SphereBench with { Distance = new(100, 1e-6) }).Budget;

        AssertPrinted("0.4240", (Radius(100.01) - Radius(99.99)) / 0.02);

        // The budget is linearised at the adjusted points, as the covariance is, which leaves out a term in the residuals.
        AssertPrinted("0.424", budget.Single(line => line.Name == "distance d").Sensitivity!.Value);
    }

    [Fact]
    public void Sphere_with_the_distance_known_to_a_tenth()
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench with { Distance = new(100, 0.1) });

        AssertQuantity("50.22286", "0.05496", result.Radius);
        AssertPrinted("100.0158", result.Distance.Value);
        Assert.Equal(result.Radius.StandardUncertainty, Math.Sqrt(result.Budget.Sum(line => line.Variance)), 1e-7);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(0)]
    [InlineData(400)]
    public void Sphere_with_the_distance_free(double start)
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench with { Distance = Stated.Free(start) });

        AssertQuantity("51.3442", "0.5819", result.Radius);
        AssertQuantity("102.654", "1.364", result.Distance);
        AssertPrinted("1.101", result.ChiSquared);
        Assert.Contains("correlation 0.998", result.Warnings.Single(warning => warning.Code == "correlated").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Sphere_with_the_centre_free()
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench with { Centre = Stated.Free() });

        AssertQuantity("50.4202", "0.1189", result.Radius);
        AssertQuantity("-0.0403", "0.0224", result.Centre);
        AssertPrinted("1.913", result.ChiSquared);
    }

    [Fact]
    public void Sphere_linearised_with_the_distance_exact()
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench, Linearised);

        AssertQuantity("50.21621", "0.035", result.Radius);
        AssertPrinted("5.192", result.ChiSquared);
    }

    [Fact]
    public void Sphere_linearised_with_the_distance_free()
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench with { Distance = Stated.Free(100) }, Linearised);

        AssertQuantity("51.3443", "0.58", result.Radius);
        AssertPrinted("102.655", result.Distance.Value);
        AssertPrinted("1.104", result.ChiSquared);
        AssertPrinted("1.104", result.CriterionValley().Min(at => at.Criterion));
    }

    [Fact]
    public void Sphere_per_point()
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench, new() { Method = SurfaceMethod.PerPoint });

        AssertQuantity("50.21571", "0.03511", result.Radius);
        AssertPrinted("5.182", result.ChiSquared);
        string[] radii = ["49.944", "50.135", "50.042", "50.158", "50.147", "50.207", "50.133", "50.181", "50.259", "50.312"];
        string[] uncertainties = ["0.302", "0.239", "0.194", "0.163", "0.138", "0.119", "0.103", "0.089", "0.078", "0.069"];
        Assert.Equal(10, result.PointRadii().Count);
        Assert.All(result.PointRadii(), (point, i) => AssertQuantity(radii[i], uncertainties[i], point.Radius));
    }

    [Theory]
    [InlineData(SurfaceMethod.Linearised)]
    [InlineData(SurfaceMethod.PerPoint)]
    public void An_error_in_the_distance_does_not_average_out_in_the_papers_methods(SurfaceMethod method)
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench with { Distance = new(100, 0.5) }, new() { Method = method });

        Assert.Equal(double.Hypot(0.0351, 0.4240 * 0.5), result.Radius.StandardUncertainty, 0.001);
    }

    [Fact]
    public void Parabola_linearised()
    {
        var bench = new Geometry { Distance = new(98, 0.01), Separation = new(29, 0.01) };

        var result = SurfaceAnalysis.Fit(Parabola, bench, Linearised with { Model = SurfaceModel.Parabola });

        AssertQuantity("89.569", "3.124", result.ParabolaA!.Value);
        foreach (var h in new[] { 5.0, 30.0 })
        {
            var (a, q) = (89.569, (4 * h * h) + (89.569 * 89.569));
            Assert.Equal(Math.Pow(q, 1.5) / (2 * a * a), result.LocalRadius(h).Value, 0.001);
            Assert.Equal(3.124 * Math.Abs((1.5 * Math.Sqrt(q) / a) - (Math.Pow(q, 1.5) / (a * a * a))), result.LocalRadius(h).StandardUncertainty, 0.001);
        }
    }

    [Fact]
    public void Parabola_exact_scatters_too_much_and_says_so()
    {
        var result = SurfaceAnalysis.Fit(Parabola, ParabolaBench, AsParabola);

        AssertQuantity("45.0371", "0.0046", result.Radius);
        AssertPrinted("382.2", result.ChiSquared);
        Assert.Equal(21, result.DegreesOfFreedom);
        Assert.Equal(Math.Sqrt(382.2 / 21), result.ScaledRadius!.Value.StandardUncertainty / result.Radius.StandardUncertainty, 0.001);
        Assert.Contains(result.Warnings, warning => warning.Code == "scatter");
    }

    [Fact]
    public void Parabola_with_an_angle_error()
    {
        var result = SurfaceAnalysis.Fit(Parabola with { UAngle = 0.003 }, ParabolaBench, AsParabola);

        AssertQuantity("45.0965", "0.0593", result.Radius);
        AssertPrinted("16.13", result.ChiSquared);
        Assert.Null(result.ScaledRadius);
    }

    [Fact]
    public void Conic_with_an_angle_error()
    {
        var result = SurfaceAnalysis.Fit(Parabola with { UAngle = 0.003 }, ParabolaBench, new() { Model = SurfaceModel.Conic });

        AssertQuantity("45.222", "0.139", result.Radius);
        AssertQuantity("-0.9787", "0.0213", result.Conic);
    }

    [Theory]
    [InlineData(SurfaceMethod.Exact, 20_000)]
    [InlineData(SurfaceMethod.Linearised, 1000)]
    [InlineData(SurfaceMethod.PerPoint, 1000)]
    public void Monte_Carlo_bears_out_the_first_order_uncertainty(SurfaceMethod method, int trials)
    {
        var result = SurfaceAnalysis.Fit(Sphere, SphereBench with { Distance = new(100, 0.1) }, new() { Method = method });

        var check = result.RunMonteCarlo(new() { Trials = trials });

        Assert.Equal(0.055, check.StandardUncertainty, 4 * 0.055 / Math.Sqrt(2 * trials));
        Assert.True(check.Validate(result.Radius).Holds);
    }

    private static void AssertQuantity(string value, string uncertainty, Quantity actual)
    {
        AssertPrinted(value, actual.Value);
        AssertPrinted(uncertainty, actual.StandardUncertainty);
    }
}
