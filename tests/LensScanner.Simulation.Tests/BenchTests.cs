using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Simulation.Tests;

/// <summary>The ray tracer against plane trigonometry, on a bench with no noise and a detector as wide as the screen.</summary>
public sealed class BenchTests
{
    private static readonly AxisSettings Axis = new() { Driver = "grbl", Port = "simulated", Min = -200, Max = 200 };

    private static readonly RigSettings Plain = new()
    {
        Screen = new() { Distance = 100 },
        Stage = Axis,
        Detector = new() { Driver = "camera", Port = "simulated", HalfWidth = 500 },
    };

    /// <summary>Computed in Python from b = h + tan(2α)·(d + z), Więcek et al. 2024, doi:10.7862/rf.2024.pfe.4.</summary>
    [Theory]
    [InlineData(10, 50, 0, 0, 0, 53.030167203)]
    [InlineData(-12, 50, 0, 0, 0, -65.433598478)]
    [InlineData(10, -50, 0, 0, 0, -32.169476024)]
    [InlineData(7, 0, 0, 0, 0, 7.000000000)]
    [InlineData(14, 45, -1, 0, 0, 84.390377255)]
    [InlineData(12, -40, -2.5, 0, 0, -48.103012306)]
    [InlineData(9, 30, 0.8, 0, 0, 83.464756620)]
    [InlineData(12, 50, -0.5, 2e-06, -3e-09, 66.831891158)]
    [InlineData(12, -50, -0.5, 2e-06, -3e-09, -36.852594624)]
    public async Task Spots_land_where_the_closed_formula_puts_them(double h, double radius, double conic, double a4, double a6, double b) =>
        Assert.Equal(b, await ReadAtAsync(h, new() { Lens = new() { Radius = radius, Conic = conic, A4 = a4, A6 = a6 } }), 1e-8);

    [Fact]
    public async Task Decentre_distance_zero_and_scales_act_as_their_names_say()
    {
        var truth = new BenchTruth
        {
            Lens = new() { Centre = 0.3 },
            Screen = new() { Distance = 102 },
            Stage = new() { ScaleError = 0.01 },
            Detector = new() { Zero = 0.2, ScaleError = -0.02 },
        };

        Assert.Equal((0.3 + Sphere(10.1 - 0.3, 50, 102)) / 0.98 + 0.2, await ReadAtAsync(10, truth), 1e-9);
    }

    [Fact]
    public async Task A_tilted_sphere_is_a_shifted_sphere()
    {
        var (sin, cos) = Math.SinCos(0.01);

        Assert.Equal(
            -50 * sin + Sphere(8 + 50 * sin, 50, 100 - 50 * (1 - cos)), await ReadAtAsync(8, new() { Lens = new() { Tilt = 0.01 } }), 1e-9);
    }

    [Fact]
    public async Task A_tilted_screen_obeys_the_law_of_sines()
    {
        var turn = 2 * Math.Asin(10 / 50.0);

        Assert.Equal(
            Sphere(10) * Math.Cos(turn) / Math.Cos(turn - 0.02), await ReadAtAsync(10, new() { Screen = new() { Tilt = 0.02 } }), 1e-9);
    }

    [Fact]
    public async Task Warmth_grows_the_lens_against_the_bench()
    {
        var warm = Plain with { Thermal = new() { Temperature = 30, U = 0 } };

        Assert.Equal(Sphere(10, 50 * (1 + 71e-6) / (1 + 115e-6)), await ReadAtAsync(10, new(), warm), 1e-9);
    }

    [Fact]
    public async Task A_stage_that_carries_the_lens_shows_b_less_h() =>
        Assert.Equal(Sphere(10) - 10, await ReadAtAsync(10, new(), Plain with { Stage = Axis with { Carries = StageLoad.Lens } }), 1e-9);

    [Fact]
    public async Task Wrong_counts_per_mm_stretch_the_travel()
    {
        var settings = Plain with { Stage = Axis with { Driver = "kdc101", CountsPerMm = 34_555 } };

        Assert.Equal(Sphere(10 * 34_555 / 34_304.0), await ReadAtAsync(10, new() { Stage = new() { CountsPerMm = 34_304 } }, settings), 1e-9);
    }

    [Fact]
    public async Task The_screen_axis_and_the_far_screen_lengthen_the_way_back()
    {
        var settings = Plain with
        {
            Screen = new() { Distance = 100, Separation = 29 },
            ScreenAxis = Axis,
            FarDetector = Plain.Detector,
            FarCarriage = Axis,
        };
        var rig = new InstantRig(settings, new() { Screen = new() { Separation = 30 }, FarDetector = new() { Zero = 1 } });
        await rig.ScreenAxis!.MoveToAsync(5, default);
        await rig.FarCarriage!.MoveToAsync(60, default);

        Assert.Equal(Sphere(10, distance: 105), await ReadAtAsync(rig, 10), 1e-9);
        Assert.Equal(Sphere(10, distance: 135) + 1 - 60, (await rig.FarDetector!.ReadAsync(default)).X, 1e-9);
    }

    [Fact]
    public async Task A_tray_has_a_lens_at_each_place_and_nothing_between()
    {
        var rig = new InstantRig(
            Plain, new() { Tray = [new() { Aperture = 20 }, new() { Radius = -80, Centre = 30, Aperture = 20, Recess = 2 }] });

        Assert.Equal(Sphere(5), await ReadAtAsync(rig, 5), 1e-9);
        Assert.Equal(30 + Sphere(5, -80, 102), await ReadAtAsync(rig, 35), 1e-9);
        await rig.Stage.MoveToAsync(15, default);
        Assert.Empty(rig.Bench.Screen.Spots());
    }

    [Fact]
    public async Task Beyond_45_degrees_the_beam_does_not_come_back()
    {
        var rig = new InstantRig(Plain, new());
        await rig.Stage.MoveToAsync(36, default);

        Assert.Equal(SpotState.Dark, (await rig.Detector.ReadAsync(default)).State);
    }

    [Fact]
    public async Task A_lens_turned_round_shows_minus_its_second_radius()
    {
        var lens = new LensTruth { Back = new() { Radius = -120 } };
        var rig = new InstantRig(Plain, new() { Lens = lens });

        rig.Bench.Mount(lens.TurnedRound());

        Assert.Equal(Sphere(10, 120), await ReadAtAsync(rig, 10), 1e-9);
    }

    [Fact]
    public async Task The_lens_steps_swings_and_drifts_with_the_clock()
    {
        var time = new FakeTimeProvider();
        var lens = new LensTruth { Steps = [new() { At = 10, Radius = 60 }], Oscillation = new() { Amplitude = 2, Period = 100 } };
        var rig = new InstantRig(Plain, new() { Lens = lens, Drift = 0.001 }, time: time);
        Assert.Equal(Sphere(10), await ReadAtAsync(rig, 10), 1e-9);

        time.Advance(TimeSpan.FromSeconds(25));

        Assert.Equal(0.025 + Sphere(10 - 0.025, 62), await ReadAtAsync(rig, 10), 1e-9);
    }

    [Fact]
    public async Task The_ghost_of_the_back_face_follows_paraxial_optics()
    {
        var rig = new InstantRig(Plain, new() { Lens = new() { Ghost = 0.9, Index = 1.5, Thickness = 6, Back = new() { Radius = -100 } } });
        await rig.Stage.MoveToAsync(0.01, default);

        // A y–nu trace, unfolded: refract, cross the glass, reflect, cross back, refract, and return to the screen.
        var (y, nu) = (0.01, -0.01 * 0.5 / 50);
        y += 6 * nu / 1.5;
        nu -= y * 2 * 1.5 / 100;
        y += 6 * nu / 1.5;
        nu -= y * 0.5 / 50;
        var ghost = Assert.Single(rig.Bench.Screen.Spots(), spot => spot.IsGhost);
        Assert.Equal(y + 100 * nu, ghost.X, 1e-7);
        Assert.Equal(0.9, ghost.Power);
    }

    [Fact]
    public async Task A_spot_half_off_the_chip_is_pulled_inward()
    {
        var settings = Plain with { Detector = new() { Driver = "conex-psd", Port = "simulated", HalfWidth = 4.5 } };
        var rig = new InstantRig(settings, new() { Lens = new() { Radius = 0 }, SpotDiameter = 1, Detector = new() { Width = 9 } });

        // Half a Gaussian has its centroid σ·√(2/π) from the cut.
        Assert.Equal(4.5 - 0.25 * Math.Sqrt(2 / Math.PI), await ReadAtAsync(rig, 4.5), 1e-9);
    }

    [Theory]
    [InlineData(0.002, 0, 0, 0.002 * 5)]
    [InlineData(0, 0.01, 0, 0.01)]
    [InlineData(0, 0, 1e-4, 1e-4 * 100)]
    public async Task Noise_is_what_the_rig_file_states(double stage, double spot, double angle, double deviation)
    {
        var settings =
            Plain with { Stage = Axis with { U = stage }, Detector = Plain.Detector with { U = spot }, Beam = new() { UAngle = angle } };
        var (rig, squares) = (new InstantRig(settings, new(), seed: 5), 0.0);
        for (var i = 0; i < 10_000; i++)
        {
            squares += Math.Pow(await ReadAtAsync(rig, 0), 2);
        }

        Assert.Equal(1, Math.Sqrt(squares / 10_000) / deviation, 0.025);
    }

    [Fact]
    public async Task A_seed_replays_and_another_differs()
    {
        var noisy = Plain with { Detector = Plain.Detector with { U = 0.01 } };
        var first = await ReadAtAsync(1, new() { Seed = 1 }, noisy);

        Assert.Equal(first, await ReadAtAsync(new InstantRig(noisy, new() { Seed = 2 }, seed: 1), 1));
        Assert.NotEqual(first, await ReadAtAsync(1, new() { Seed = 2 }, noisy));
    }

    [Fact]
    public void Travel_takes_its_time_shortened_by_the_speed_up()
    {
        var time = new FakeTimeProvider();
        var slide = new VirtualBench(Plain with { Stage = Axis with { Home = false } }, new() { SpeedUp = 2 }, time).SlideFor(Role.Stage);

        // 38 mm at 20 mm/s and 0.1 s of ramps make 2 s.
        slide.MoveTo(38);
        time.Advance(TimeSpan.FromSeconds(0.5));
        Assert.Equal((19, true), (slide.Counter, slide.IsMoving));
        time.Advance(TimeSpan.FromSeconds(0.5));
        Assert.Equal((38, false), (slide.Counter, slide.IsMoving));
    }

    private static double Sphere(double h, double radius = 50, double distance = 100) =>
        h + Math.Tan(2 * Math.Asin(h / radius)) * (distance + radius * (1 - Math.Cos(Math.Asin(h / radius))));

    private static Task<double> ReadAtAsync(double h, BenchTruth truth, RigSettings? settings = null) =>
        ReadAtAsync(new InstantRig(settings ?? Plain, truth), h);

    private static async Task<double> ReadAtAsync(InstantRig rig, double h)
    {
        await rig.Stage.MoveToAsync(h, default);
        var reading = await rig.Detector.ReadAsync(default);
        Assert.Equal(SpotState.Good, reading.State);
        return reading.X;
    }
}
