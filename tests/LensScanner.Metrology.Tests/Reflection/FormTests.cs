using LensScanner.Metrology.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Tests.Reflection;

public sealed class FormTests
{
    private static readonly Geometry Bench = TwoFaces.Bench with { Maps = [new(MapKind.StagePeriodic, -15, 15, 0.001, Pitch: 1), new(MapKind.Turn, -15, 15, 5e-5)] };

    [Fact]
    public void A_ripple_of_200_nm_comes_back_within_its_band()
    {
        // Four whole waves, which neither the radius nor the tilt can take much of.
        static double Ripple(double h) => 200e-6 * Math.Cos(Math.Tau * h / 6);
        var misses = 0;
        for (var seed = 0; seed < 10; seed++)
        {
            var form = SurfaceAnalysis.Fit(Scan(200, Ripple, seed), Bench).Form!;

            // The sphere that fits best in slope takes out the parabola whose slope is nearest to the ripple's.
            var bend = form.H.Sum(h => h * Slope(Ripple, h)) / form.H.Sum(h => h * h);
            var truth = Array.ConvertAll(form.H, h => 1e6 * (Ripple(h) - (bend * h * h / 2)));
            misses += truth.Where((z, i) => Math.Abs(z - truth.Average() - form.Z[i]) > 2 * form.U[i]).Count();
            Assert.True(form.IsAboveFloor);
            Assert.InRange(form.U.Max(), 5, 60);
            Assert.Equal(400, form.Irregularity.Value, 1.5 * form.Irregularity.ExpandedUncertainty + 40);
        }

        Assert.InRange(misses, 0, 0.12 * 10 * 96);
    }

    [Fact]
    public void A_perfect_surface_seldom_shows_more_than_the_floor_which_is_not_far_above_it()
    {
        var forms = Enumerable.Range(0, 60).Select(seed => SurfaceAnalysis.Fit(Scan(50, _ => 0, seed), TwoFaces.Bench).Form!).ToList();

        Assert.InRange(forms.Count(form => form.Rms.Value > form.Floor.Rms), 0, 3);
        Assert.InRange(forms.Average(form => form.Rms.Value / form.Floor.Rms), 0.3, 0.7);
    }

    [Theory]
    [InlineData(800, double.PositiveInfinity)]
    [InlineData(2000, double.PositiveInfinity)]
    [InlineData(800, 3)]
    public void An_uneven_weak_surface_keeps_its_axis_and_shows_its_unevenness(double radius, double uCentre)
    {
        // The slope errs by 0.2 mrad at both edges, whose rms about its mean is 60 µrad.
        var readings = Scan(radius, h => 2e-4 * h * h * h / (3 * 144), seed: 1);

        var result = SurfaceAnalysis.Fit(readings, TwoFaces.Bench with { Centre = new(0, uCentre) });

        Assert.Equal(radius, result.Radius.Value, 1.5 * result.Radius.ExpandedUncertainty);
        Assert.Contains(result.Warnings, warning => warning.Code == "uneven");
        Assert.Equal(Math.Sqrt((60 * 60) + (25 * 25)), result.Form!.SlopeRms.Value, 10.0);
    }

    [Fact]
    public void A_steep_surface_far_off_its_stated_axis_is_still_found_there()
    {
        var offsets = Generate.LinearSpaced(24, 0, 8);
        var readings = new Readings(offsets, Array.ConvertAll(offsets, h => TraceByAngles.Spot(h + 9, 60) - 9)) { UH = 0.0, UB = 0.005 };

        var result = SurfaceAnalysis.Fit(readings, TwoFaces.Bench with { Centre = Stated.Free() });

        Assert.Equal(-9, result.Centre.Value, 0.01);
    }

    [Fact]
    public void Slopes_give_a_steep_conic_with_no_distance()
    {
        // A parabola's slope is h/R. This one's axis is at 40 on the instrument's scale.
        var offsets = Generate.LinearSpaced(41, 30, 55);
        var readings = SlopeProfile.Readings(offsets, Array.ConvertAll(offsets, h => Math.Atan((h - 40) / 35) + 0.002), 1e-6);

        var result = SurfaceAnalysis.Fit(readings, SlopeProfile.Bench(readings), new() { Model = SurfaceModel.Conic });

        Assert.Equal(35, result.Radius.Value, 1e-6);
        Assert.Equal(-1, result.Conic.Value, 1e-6);
    }

    private static double Slope(Func<double, double> height, double h) => (height(h + 1e-4) - height(h - 1e-4)) / 2e-4;

    private static Readings Scan(double radius, Func<double, double> departure, int seed)
    {
        var (offsets, random) = (Generate.LinearSpaced(96, -12, 12), new Random(seed));
        double Spot(double h) => h + (Math.Tan(2 * Math.Atan(Math.Tan(Math.Asin(h / radius)) + Slope(departure, h))) * (100 + TwoFaces.Sag(radius, h)));
        return new(offsets, Array.ConvertAll(offsets, h => Spot(h) + Normal.Sample(random, 0, 0.005))) { UH = 0.0, UB = 0.005 };
    }
}
