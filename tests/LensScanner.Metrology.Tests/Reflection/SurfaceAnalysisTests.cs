using CsCheck;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Tests.Reflection.TraceByAngles;

namespace LensScanner.Metrology.Tests.Reflection;

public class SurfaceAnalysisTests
{
    private static readonly Geometry Unaligned = Bench with { Distance = new(100, 0.05), Centre = new(0, 3), Zero = Stated.Free() };

    private static readonly Gen<(Readings Readings, double Scale)> AnyScan = Gen.Select(
        Gen.Double[20, 2000], Gen.Bool, Gen.Int[6, 300], Gen.Int[0, 1000], Gen.Double[0.01, 100],
        (radius, isConvex, count, seed, scale) =>
            (Scan(h => 0.3 + Spot(h - 0.2, isConvex ? radius : -radius), count, seed) with { UH = 0.001 }, scale));

    [Theory]
    [InlineData(17.5)]
    [InlineData(50)]
    [InlineData(-17.5)]
    [InlineData(-200)]
    [InlineData(5000)]
    public void A_two_sided_scan_finds_radius_axis_and_zero_from_no_start(double radius)
    {
        var result = SurfaceAnalysis.Fit(Scan(h => 40 + 0.2 + Spot(h - 0.2, radius)), Unaligned);

        Assert.Equal(radius, result.Radius.Value, 3 * result.Radius.StandardUncertainty);
        Assert.Equal(0.2, result.Centre.Value, 3 * result.Centre.StandardUncertainty);
        Assert.Equal(40, result.Zero.Value, 3 * result.Zero.StandardUncertainty);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void Every_slope_of_the_model_matches_its_differences(bool stageCarriesLens, bool secondIsStep)
    {
        var model = new ReflectionModel(stageCarriesLens, secondIsStep, hasFarScale: !secondIsStep);
        double[] terms = [0.02, -0.6, 2e-7, 2e-11, 1e-15, 1e-18, 1e-21, 1e-23, 1e-25, 100, 30, 0.3, 0.2, -0.1, 0.002, -0.003, 0.004, 0.01, 0.5, 0.001];
        var block = Evaluated(terms, 14, 0.01);

        for (var screen = 0; screen < 2; screen++)
        {
            foreach (var (index, value) in terms.Index())
            {
                double At(double change) => Evaluated([.. terms[..index], value + change, .. terms[(index + 1)..]], 14, 0.01).Output(screen)[0];
                var difference = (At(1e-3 * value) - At(-1e-3 * value)) / (2e-3 * value);
                Assert.Equal(difference, block.ParameterSlope(screen, index)[0], (1e-4 * Math.Abs(difference)) + 1e-8);
            }

            double Moved(double h, double angle) => Evaluated(terms, 14 + h, 0.01 + angle).Output(screen)[0];
            Assert.Equal((Moved(1e-5, 0) - Moved(-1e-5, 0)) / 2e-5, block.InputSlope(screen, 0)[0], 1e-6);
            Assert.Equal((Moved(0, 1e-6) - Moved(0, -1e-6)) / 2e-6, block.InputSlope(screen, 1)[0], 1e-5);
        }

        ModelBlock Evaluated(double[] parameters, double h, double angle)
        {
            var one = new ModelBlock(1, 2, [true, true], Array.ConvertAll(parameters, _ => true));
            (one.Inputs[0][0], one.Inputs[1][0]) = (new(h), new(angle));
            model.Evaluate(parameters, one);
            return one;
        }
    }

    [Fact]
    public void Changing_units_leaves_the_radius_alone() => AssertInvariant((readings, scale) =>
    {
        double[] Scaled(double[] lengths) => Array.ConvertAll(lengths, length => scale * length);
        var bench = Unaligned with { Distance = new(100 * scale, 0.05 * scale), Centre = new(0, 3 * scale) };
        var result = SurfaceAnalysis.Fit(new(Scaled(readings.H), Scaled(readings.B)) { UH = 0.001 * scale, UB = 0.01 * scale }, bench);
        return (result.Radius.Value / scale, result.Radius.StandardUncertainty / scale);
    });

    [Fact]
    public void Mirroring_leaves_the_radius_alone() => AssertInvariant((readings, _) =>
        RadiusOf(readings with { H = Array.ConvertAll(readings.H, h => -h), B = Array.ConvertAll(readings.B, b => -b) }));

    [Fact]
    public void Reordering_leaves_the_radius_alone() => AssertInvariant((readings, scale) =>
        RadiusOf(readings.Select([.. Enumerable.Range(0, readings.Count).OrderBy(point => Math.Sin(1000 * scale * point))])));

    [Fact]
    public void Errors_of_the_bench_put_a_floor_under_the_uncertainty()
    {
        var bench = Bench with { StageScale = new(0, 1e-4), Expansion = Geometry.ExpansionAt(20, 10, 0, 1e-5) };

        var result = SurfaceAnalysis.Fit(Scan(h => Spot(h, 500), count: 100_000), bench);

        // For a weak lens b = h·(1 + 2d/R), so an error e in the stage's scale moves R by e·(R + R²/2d).
        Assert.Equal(1e-4 * 1750, result.Budget.Single(line => line.Name == "stage scale").Contribution, 0.002);
        Assert.Equal(1e-4 * 500, result.Budget.Single(line => line.Name == "thermal expansion").Contribution, 0.001);
        Assert.Equal(1e-4 * double.Hypot(1750, 500), result.Radius.StandardUncertainty, 0.002);
    }

    [Fact]
    public void Two_screens_need_no_distance()
    {
        var near = Scan(h => Spot(h, 50, -1, distance: 83));
        var readings = near with { Second = Scan(h => Spot(h, 50, -1, distance: 133), seed: 2).B };

        var result = SurfaceAnalysis.Fit(readings, new() { Distance = Stated.Free(), Separation = Stated.Exact(50) }, new() { Model = SurfaceModel.Conic });

        Assert.Equal(50, result.Radius.Value, 3 * result.Radius.StandardUncertainty);
        Assert.Equal(-1, result.Conic.Value, 3 * result.Conic.StandardUncertainty);
        Assert.Equal(83, result.Distance.Value, 3 * result.Distance.StandardUncertainty);
        Assert.InRange(result.Radius.StandardUncertainty, 0, 0.03);
    }

    [Fact]
    public void A_flat_is_an_ordinary_case()
    {
        var result = SurfaceAnalysis.Fit(Scan(h => h), Unaligned);

        Assert.True(result.IsFlat);
        Assert.Contains(result.Warnings, warning => warning.Code == "flat");
        Assert.Equal(0.01 / (200 * Math.Sqrt(result.Readings.H.Sum(h => h * h))), result.Curvature.StandardUncertainty, 1e-8);
    }

    [Fact]
    public void An_outlier_is_named_and_leaves_only_with_a_record()
    {
        var readings = Scan(h => Spot(h, 50));
        readings.B[20] += 0.3;

        var (kept, dropped) = (SurfaceAnalysis.Fit(readings, Bench), SurfaceAnalysis.Fit(readings, Bench, new() { DropOutliers = true }));

        Assert.Contains("point 21 ", kept.Warnings.Single(warning => warning.Code == "outlier").Message, StringComparison.Ordinal);
        Assert.Empty(kept.Excluded);
        Assert.Equal([20], dropped.Excluded);
        Assert.Contains("point 21 ", dropped.Warnings.Single(warning => warning.Code == "excluded").Message, StringComparison.Ordinal);
        Assert.Equal(50, dropped.Radius.Value, 3 * dropped.Radius.StandardUncertainty);
    }

    [Theory]
    [InlineData(SurfaceModel.Sphere, -0.1, 0, "--model conic")]
    [InlineData(SurfaceModel.Conic, 0, 6e-5, "--model asphere")]
    public void A_model_that_is_too_plain_is_pointed_out(SurfaceModel model, double conic, double a4, string advice)
    {
        var result = SurfaceAnalysis.Fit(Scan(h => Spot(h, 50, conic, a4: a4), count: 60), Bench, new() { Model = model });

        Assert.Contains(advice, result.Warnings.Single(warning => warning.Code == "richer-model").Message, StringComparison.Ordinal);
        Assert.Contains(result.Warnings, warning => warning.Code == "trend");
    }

    [Fact]
    public void Sound_scans_seldom_raise_a_doubt()
    {
        var doubts = Enumerable.Range(0, 1000).Count(seed =>
            SurfaceAnalysis.Fit(Scan(h => Spot(h, 50), seed: seed), Bench).Warnings.Any(warning => warning.Code != "assumed"));

        Assert.InRange(doubts, 1, 35);
    }

    [Fact]
    public void What_was_not_stated_is_said()
    {
        var result = SurfaceAnalysis.Fit(Published.Sphere with { UH = null, UB = null }, new() { Distance = new(100) });

        // 0.1 × √(5.18/9), with k for 9 degrees of freedom.
        var said = string.Join(' ', result.Warnings.Select(warning => warning.Message));
        Assert.Contains("from the scatter as 0.076 mm", said, StringComparison.Ordinal);
        Assert.Contains("each h is taken as exact", said, StringComparison.Ordinal);
        Assert.Contains("exactly 100 mm; an error of 0.1 mm would move R by 0.042 mm", said, StringComparison.Ordinal);
        Assert.Equal(2.32, result.Radius.CoverageFactor, 0.005);
    }

    [Theory]
    [InlineData(130, "point 10: h = 130 mm is beyond the radius")]
    [InlineData(40, "point 10: h = 40 mm is so near the radius")]
    [InlineData(double.NaN, "point 10: h = NaN")]
    public void An_impossible_offset_is_refused_by_its_place(double h, string message)
    {
        var readings = Published.Sphere;
        readings.H[9] = h;

        Assert.StartsWith(message, Assert.Throws<BadInputException>(() => SurfaceAnalysis.Fit(readings, Bench)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Points_at_one_offset_cannot_separate_radius_from_distance()
    {
        var readings = new Readings([10, 10, 10], [52.9, 52.8, 53.0]) { UB = 0.1 };

        var error = Assert.Throws<FitException>(() => SurfaceAnalysis.Fit(readings, new() { Distance = Stated.Free(100) }));

        Assert.Equal(["curvature", "distance d"], error.Parameters);
    }

    [Fact]
    public void The_running_fit_stays_with_the_full_one()
    {
        var readings = Scan(h => Spot(h, 50), count: 1000) with { UH = 0.001 };
        var running = new RunningFit(Unaligned, new());

        for (var count = 1; count <= readings.Count; count++)
        {
            running.Update(count, readings.Select([count - 1]), () => readings.Select([.. Enumerable.Range(0, count)]));
        }

        var (radius, uncertainty) = RadiusOf(readings);
        Assert.Equal(radius, running.Radius!.Value.Value, 0.01 * uncertainty);
        Assert.Equal(uncertainty, running.Radius.Value.StandardUncertainty, 0.01 * uncertainty);
    }

    private static (double Value, double Uncertainty) RadiusOf(Readings readings) =>
        SurfaceAnalysis.Fit(readings, Unaligned).Radius is var radius ? (radius.Value, radius.StandardUncertainty) : default;

    private static void AssertInvariant(Func<Readings, double, (double Value, double Uncertainty)> changed) => AnyScan.Sample(
        (readings, scale) =>
        {
            var (before, after) = (RadiusOf(readings), changed(readings, scale));
            Assert.Equal(before.Value, after.Value, 1e-4 * before.Uncertainty);
            Assert.Equal(before.Uncertainty, after.Uncertainty, 1e-4 * before.Uncertainty);
        },
        seed: "0000000000A1",
        iter: 100,
        threads: 1);
}
