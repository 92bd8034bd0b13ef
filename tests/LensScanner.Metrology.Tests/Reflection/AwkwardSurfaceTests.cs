using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Tests.Reflection.TraceByAngles;

namespace LensScanner.Metrology.Tests.Reflection;

/// <summary>Surfaces and benches on which a plain fit from a plain start fails, or ends in the wrong place.</summary>
public class AwkwardSurfaceTests
{
    private static readonly Geometry Unaligned = Bench with { Centre = Stated.Free(), Zero = Stated.Free() };

    [Theory]
    [InlineData(1e12)]
    [InlineData(20_000)]
    [InlineData(-3000)]
    public void A_surface_too_flat_to_show_its_axis_still_gives_its_curvature(double radius)
    {
        var readings = Scan(h => 0.3 + Spot(h, radius));

        var result = SurfaceAnalysis.Fit(readings, Unaligned);

        // b ≈ h + 2·d·c·h, so u(c) is that of a straight line's slope over 2d.
        var expected = 0.01 / Math.Sqrt(readings.H.Sum(h => h * h)) / 200;
        Assert.Equal(1 / radius, result.Curvature.Value, 3 * expected);
        Assert.InRange(result.Curvature.StandardUncertainty, 0.99 * expected, 1.1 * expected);
        Assert.Contains(result.Warnings, warning => warning.Message.Contains("too flat to show its centre", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(SurfaceModel.Conic)]
    [InlineData(SurfaceModel.Asphere)]
    public void A_flat_has_a_result_in_any_model(SurfaceModel model) => Assert.All(Enumerable.Range(1, 10), seed =>
    {
        var curvature = SurfaceAnalysis.Fit(Scan(h => h, seed: seed), Unaligned with { Centre = new(0, 3) }, new() { Model = model }).Curvature;
        Assert.Equal(0, curvature.Value, 4 * curvature.StandardUncertainty);
    });

    [Fact]
    public void An_axis_far_from_the_zero_of_the_stage_is_found()
    {
        var centred = Scan(h => Spot(h, 50));

        var result = SurfaceAnalysis.Fit(centred with { H = Array.ConvertAll(centred.H, h => h + 40) }, Unaligned);

        Assert.Equal(50, result.Radius.Value, 0.01);
        Assert.Equal(40, result.Centre.Value, 0.05);
    }

    [Fact]
    public void A_distance_far_from_the_usual_one_is_found()
    {
        var result = SurfaceAnalysis.Fit(Scan(h => Spot(h, 20, distance: 500)), Bench with { Distance = Stated.Free() });

        Assert.Equal(20, result.Radius.Value, 0.01);
        Assert.Equal(500, result.Distance.Value, 0.5);
    }

    [Fact]
    public void A_gull_wing_is_fitted_though_no_conic_resembles_it()
    {
        var result = SurfaceAnalysis.Fit(Scan(h => Spot(h, 100, a4: -3e-5), count: 41), Bench, new() { Model = SurfaceModel.Asphere });

        Assert.Equal(100, result.Radius.Value, 0.3);
        Assert.Null(result.ScaledRadius);
    }

    [Theory]
    [InlineData(101.8, 0, true)]
    [InlineData(100, -1, false)]
    public void A_wrong_distance_is_named_where_it_would_pass_for_a_conic(double distance, double conic, bool isNamed)
    {
        var result = SurfaceAnalysis.Fit(Scan(h => Spot(h, 30, conic, distance)), Bench);

        var advice = Assert.Single(result.Warnings, warning => warning.Code == "richer-model").Message;
        Assert.Equal(isNamed, advice.Contains("check the distance", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(50, false)]
    [InlineData(20_000, true)]
    [InlineData(1e12, true)]
    public void The_mean_of_rough_radii_is_called_biased(double radius, bool isBiased)
    {
        var result = SurfaceAnalysis.Fit(Scan(h => Spot(h, radius)), Bench, new() { Method = SurfaceMethod.PerPoint });

        Assert.Equal(isBiased, result.Warnings.Any(warning => warning.Code == "biased"));
    }
}
