using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Tests;

/// <summary>What a real lens and a real bench add to an ideal mirror, against closed formulas and an independent ray trace.</summary>
public sealed class RealLensTests
{
    private static readonly AxisSettings Axis = new() { Driver = "grbl", Port = "simulated", Min = -20, Max = 20 };

    private static readonly RigSettings Plain = new()
    {
        Screen = new() { Distance = 100 },
        Stage = Axis,
        Detector = new() { Driver = "conex-psd", Port = "simulated" },
    };

    private static readonly LensTruth Bare = new() { Finish = Finish.Bare };

    /// <summary>The values are those of an independent meridional ray trace.</summary>
    [Theory]
    [InlineData(58.996, 132.6, 1.4, 1.5236, 7.5, 33.68629, 11.27704)]
    [InlineData(515, 0, 2.2, 1.5168, 11, 15.27979, 8.76107)]
    [InlineData(-52, 52, 3, 1.5168, 5, -14.45529, 50.86324)]
    [InlineData(0, 26.18, 1.05, 1.5236, 3, 3.00000, 40.27050)]
    public void Bare_glass_returns_a_spot_from_each_face(double r1, double r2, double thickness, double index, double h, double front, double back)
    {
        var spots = SpotsAt(h, new() { Lens = Bare with { Radius = r1, Back = new() { Radius = r2 }, Thickness = thickness, Index = index } });

        Assert.Equal(front, spots[0].X, 1e-5);
        Assert.Equal(back, spots[1].X, 1e-5);
    }

    [Fact]
    public void Each_spot_has_the_light_of_its_face()
    {
        var (crown, flint) = (Math.Pow(0.5168 / 2.5168, 2), Math.Pow(0.8 / 2.8, 2));
        var bare = SpotsAt(0, new() { Lens = Bare with { Index = 1.8 } });
        var frontCoated = SpotsAt(0, new() { Lens = Bare with { Finish = Finish.Coated, Coating = 0.01 } });

        Assert.Equal(flint / crown, bare[0].Power, 1e-9);
        Assert.Equal(Math.Pow(1 - flint, 2), bare[1].Power / bare[0].Power, 1e-9);
        Assert.Equal(0.01 / crown, frontCoated[0].Power, 1e-9);
        Assert.Equal(0.99 * 0.99, frontCoated[1].Power, 1e-9);
        Assert.Single(SpotsAt(0, new() { Lens = Bare with { Back = new() { Finish = Finish.Dead } } }));
    }

    [Theory]
    [InlineData(50)]
    [InlineData(-200)]
    [InlineData(8)]
    public void A_spot_is_as_wide_as_Gaussian_optics_says(double radius)
    {
        // w² = (A·w0)² + (B·λ/(π·w0))², with the ray matrix of a mirror and the way back.
        var diameter = 2 * double.Hypot((1 + 200 / radius) * 0.05, 100 * 635e-6 / (Math.PI * 0.05));

        Assert.Equal(diameter, SpotsAt(0, new() { Lens = new() { Radius = radius } })[0].Diameter, 1e-4);
    }

    [Fact]
    public void Half_the_beam_comes_back_from_the_edge()
    {
        var truth = new BenchTruth { Lens = new() { Aperture = 17 } };

        Assert.Equal(0.5, SpotsAt(8.5, truth)[0].Power, 1e-9);
        Assert.Empty(SpotsAt(9, truth));
    }

    [Fact]
    public void A_toric_face_that_is_rolled_sends_the_spot_across_the_scan()
    {
        var spot = SpotsAt(0.01, new() { Lens = new() { Radius = 50, RadiusY = 100, Roll = Math.PI / 4 } })[0];

        // At 45° the curvature along the scan is the mean of the two, and the twist is half their difference.
        Assert.Equal(0.01 * (1 + 200 * 0.015), spot.X, 1e-7);
        Assert.Equal(0.01 * 200 * 0.005, spot.Y, 1e-7);
    }

    [Fact]
    public void A_lens_rests_on_its_seat()
    {
        var ring = Plain with { Seat = new() { On = SeatKind.Ring, Radius = 14 } };
        var flat = Plain with { Seat = new() { On = SeatKind.Flat } };
        var meniscus = new LensTruth { Aperture = 20, Thickness = 3, Back = new() { Radius = 26 } };

        // 14, 48, 50 and 10, 24, 26 are right triangles, so both sags are 2.
        Assert.Equal(SpotsAt(8, new() { Lens = new() { Recess = -2 } })[0].X, SpotsAt(8, new(), ring)[0].X, 1e-9);
        Assert.Equal(SpotsAt(8, new() { Lens = meniscus with { Recess = -5 } })[0].X, SpotsAt(8, new() { Lens = meniscus }, flat)[0].X, 1e-9);
    }

    [Fact]
    public void A_ripple_turns_the_beam_by_twice_its_slope()
    {
        var lens = new LensTruth { Radius = 0, Ripple = new() { Amplitude = 1e-4, Period = 8 } };

        Assert.Equal(2 - 200 * 1e-4 * Math.Tau / 8, SpotsAt(2, new() { Lens = lens })[0].X, 1e-6);
    }

    [Fact]
    public void A_stage_that_turns_passes_for_curvature() =>
        Assert.Equal(10 + 100 * 1e-4, SpotsAt(10, new() { Lens = new() { Radius = 0 }, Stage = new() { Turn = 4e-4 } })[0].X, 1e-8);

    [Fact]
    public void A_screws_error_has_its_size_and_repeats_with_the_lead_and_from_scan_to_scan()
    {
        var truth = new BenchTruth { Lens = new() { Radius = 0 }, Stage = new() { Periodic = 0.002, Pitch = 1.5 } };
        var errors = Enumerable.Range(0, 12).Select(i => ErrorAt(i * 1.5 / 12, truth)).ToList();

        Assert.Equal(0.002, Math.Sqrt(errors.Average(error => error * error)), 1e-9);
        Assert.Equal(errors[0], ErrorAt(3, truth with { Seed = 7 }), 1e-9);
        Assert.NotEqual(errors[0], ErrorAt(0, truth with { Build = 2 }), 1e-6);

        static double ErrorAt(double h, BenchTruth truth) => SpotsAt(h, truth)[0].X - h;
    }

    [Fact]
    public void A_stated_error_is_drawn_for_each_build()
    {
        var rig = Plain with { Stage = Axis with { ULinearity = 0.003 } };
        var errors = Enumerable.Range(0, 2000).Select(build => SpotsAt(5, new() { Lens = new() { Radius = 0 }, Build = build }, rig)[0].X - 5);

        Assert.Equal(1, Math.Sqrt(errors.Average(error => error * error)) / 0.003, 0.05);
    }

    private static IReadOnlyList<Spot> SpotsAt(double h, BenchTruth truth, RigSettings? settings = null)
    {
        var bench = new InstantRig(settings ?? Plain, truth).Bench;
        bench.SlideFor(Role.Stage).JumpTo(h);
        return bench.Screen.Spots();
    }
}
