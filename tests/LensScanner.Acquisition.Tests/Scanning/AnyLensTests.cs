using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;

namespace LensScanner.Acquisition.Tests.Scanning;

/// <summary>A scan that is told nothing of the lens, against the ray tracer's truth. The benchmarks run the same study at full size.</summary>
public sealed class AnyLensTests
{
    private static readonly AnyLensCase Psd = AnyLensCase.Psd;
    private static readonly ScanPlan Plan = ScanPlan.For(Psd.Rig);
    private static readonly ScanPlan Dead = Plan with { BackFace = BackFace.Dead };
    private static readonly LensTruth Bare = new() { Finish = Finish.Bare, Aperture = 30, Thickness = 3 };

    // If U covers 95 %, each bound on the coverage fails by chance less than once in a hundred sets of lenses.
    [Theory]
    [InlineData("psd", 24)]
    [InlineData("camera", 8)]
    public async Task Random_lenses_are_measured_and_none_is_wrong_without_a_warning(string rig, int lenses)
    {
        var tally = await LensTally.OfAsync(rig == "psd" ? Psd : AnyLensCase.WithCamera, lenses);

        Assert.Empty(tally.Failed);
        Assert.Empty(tally.Silent);
        Assert.InRange(tally.Measured.Count(), 0.9 * lenses, lenses);
        Assert.InRange(tally.Covered, rig == "psd" ? 0.8 : 0.6, 1);
    }

    /// <summary>The first two gave R = 1910 and 109 when the PSD's centroid was taken for the front.</summary>
    [Theory]
    [InlineData(515, 0, 2.2, 25.4)]
    [InlineData(84.875, 124.45, 1.5, 17)]
    [InlineData(26, 0, 3, 17)]
    [InlineData(0, 26.18, 1.05, 17)]
    [InlineData(-52, 52, 3, 25)]
    public async Task Both_faces_of_a_bare_lens_are_followed_through_their_crossing(double front, double back, double thickness, double diameter)
    {
        var lens = Bare with { Radius = front, Back = new() { Radius = back }, Thickness = thickness, Aperture = diameter, Centre = 0.4 };
        var scan = await ScanAsync(lens, Plan with { Thickness = thickness, UThickness = 0.002, Index = lens.Index, UIndex = 1e-4 });

        AssertRight(scan);
        var found = scan.Result!.Lens!.BackCurvature;
        Assert.Equal(LensOutcome.CurvatureOf(back), found.Value, 1.5 * found.ExpandedUncertainty);
        Assert.InRange(scan.Points.Count(point => point.Other is not null), 12, 24);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Two_screens_see_the_same_two_spots(bool carriesLens)
    {
        var rig = BenchCase.TwoScreens with { Stage = BenchCase.TwoScreens.Stage with { Carries = carriesLens ? StageLoad.Lens : StageLoad.Beam } };
        var scan = await new AnyLensCase(rig).ScanAsync(new() { Seed = 1, Lens = Bare with { Centre = 0.7 } }, ScanPlan.For(rig));

        AssertRight(scan);
        Assert.All(scan.Points, point => Assert.NotNull(point.OtherFar));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_points_spread_from_edge_to_edge_of_a_small_lens(bool isDead)
    {
        var scan = await ScanAsync(new LensTruth { Aperture = 9, Centre = 0.8 }, isDead ? Dead : Plan);
        var offsets = scan.Points.Select(point => point.H).Order().ToList();

        AssertRight(scan);
        Assert.Equal(24, offsets.Count);
        Assert.InRange(offsets[0], -3.65, -3.2);
        Assert.InRange(offsets[^1], 4.8, 5.25);
        Assert.InRange(offsets.Zip(offsets.Skip(1), (low, high) => high - low).Max(), 0, 0.8);
    }

    [Fact]
    public async Task The_points_end_where_the_detector_s_reach_does()
    {
        var scan = await ScanAsync(new LensTruth { Radius = 26 }, Dead);

        AssertRight(scan);
        Assert.InRange(scan.Points.Min(point => point.Near.B), -90, -84);
        Assert.InRange(scan.Points.Max(point => point.Near.B), 84, 90);
    }

    [Fact]
    public async Task A_lens_that_is_not_at_its_place_is_found()
    {
        var scan = await ScanAsync(Bare with { Radius = 120, Aperture = 8, Centre = 6.5 }, Plan);

        AssertRight(scan);
        Assert.All(scan.Points, point => Assert.InRange(point.H, 2.5, 10.5));
    }

    [Fact]
    public async Task A_diameter_keeps_the_scan_off_a_neighbour_in_the_tray()
    {
        var truth = new BenchTruth { Seed = 1, Lens = Bare, Tray = [Bare with { Aperture = 10 }, Bare with { Radius = 80, Aperture = 10, Centre = 11 }] };
        var scan = await Psd.ScanAsync(truth, Plan with { Diameter = 10 });

        AssertRight(scan);
        Assert.InRange(scan.Points.Max(point => point.H), 4.5, 5);
    }

    [Fact]
    public async Task An_empty_holder_has_its_own_message() =>
        Assert.StartsWith("No lens here", (await ScanAsync(Bare with { Centre = 100 }, Plan)).Failure, StringComparison.Ordinal);

    [Fact]
    public async Task A_range_that_was_given_outright_fails_at_the_edge_and_does_not_blame_the_laser()
    {
        var scan = await ScanAsync(new LensTruth { Aperture = 17 }, ScanPlan.For(Psd.Rig, -12, 12));

        Assert.Matches(@"the lens ends a little beyond -?8\.\d mm", scan.Failure);
        Assert.NotEmpty(scan.Points);
    }

    [Fact]
    public async Task A_beam_that_is_lost_for_a_while_is_not_taken_for_an_edge()
    {
        var bench = Psd with { Rig = Psd.Rig with { Scan = Psd.Rig.Scan with { Patience = 60 } } };
        var truth = new BenchTruth { Seed = 1, Faults = [new() { Kind = Simulation.Faults.FaultKind.Dark, At = 40, Times = 25 }] };
        var scan = await bench.ScanAsync(truth, Dead);

        AssertRight(scan);
        Assert.Equal((-12, 12), (scan.Points.Min(point => point.H), scan.Points.Max(point => point.H)));
    }

    /// <summary>The spots of this meniscus part by 0.3 mm at most, and are 0.8 mm across.</summary>
    [Fact]
    public async Task Spots_that_never_part_give_a_warning()
    {
        var scan = await ScanAsync(Bare with { Radius = 500, Back = new() { Radius = 520 } }, Plan);

        Assert.True(scan.Has("back-face"));
        Assert.All(scan.Points, point => Assert.True(point.IsBlended));
    }

    [Fact]
    public async Task A_front_that_is_too_faint_to_read_still_shows_in_the_back_s_centroid()
    {
        var bench = Psd with { Rig = Psd.Rig with { Detector = Psd.Rig.Detector with { MinLevel = 0.05 } } };
        var scan = await bench.ScanAsync(new() { Seed = 1, Lens = Bare with { Finish = Finish.Coated, Coating = 0.002 } }, Plan);

        Assert.True(scan.Has("back-face"));
    }

    [Fact]
    public async Task A_mirror_is_searched_unless_its_back_is_declared_dead()
    {
        var (searched, declared) = (await ScanAsync(new LensTruth(), Plan), await ScanAsync(new LensTruth(), Dead));

        AssertRight(searched);
        Assert.Contains("come only from the front face", Assert.Single(searched.Warnings, warning => warning.Code == "back-face-assumed").Message, StringComparison.Ordinal);
        Assert.False(declared.Has("back-face-assumed"));
        Assert.InRange(declared.Moves, 24, 30);
    }

    [Fact]
    public async Task A_wrong_scale_of_the_PSD_is_measured_and_does_not_reach_the_result()
    {
        var lens = Bare with { Radius = 515, Thickness = 2.2 };

        AssertRight(await Psd.ScanAsync(new() { Seed = 1, Lens = lens, Detector = new() { ScaleError = 0.03, Width = 10 } }, Plan));
    }

    /// <summary>With the front coated the back's spot is the brighter, so the second sitting must not go by the light.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_scan_of_two_spots_is_resumed_from_its_points(bool isFrontCoated)
    {
        var lens = Bare with { Radius = 30, Aperture = 17, Centre = 0.5, Finish = isFrontCoated ? Finish.Coated : Finish.Bare, Coating = 0.012 };
        var whole = await ScanAsync(lens, Plan);
        var resumed = await Psd.ScanAsync(new BenchTruth { Seed = 2, Lens = lens }, Plan, earlier: [.. whole.Points.Take(10)]);
        var moved = await Psd.ScanAsync(new BenchTruth { Seed = 2, Lens = lens with { Centre = 0.55 } }, Plan, earlier: [.. whole.Points.Take(10)]);

        AssertRight(resumed);
        Assert.Equal(Enumerable.Range(0, 24), resumed.Points.Select(point => point.Index));
        Assert.All(whole.Points.Select(point => point.H).Order().Zip(resumed.Points.Select(point => point.H).Order()), pair => Assert.Equal(pair.First, pair.Second, 0.3));
        Assert.Contains("The spot has moved", moved.Failure, StringComparison.Ordinal);
    }

    /// <summary>The lens creeps by 13 µm. Were one side scanned after the other, R would be off by about 0.02 mm.</summary>
    [Fact]
    public async Task A_steady_drift_does_not_pass_for_curvature()
    {
        var bench = new AnyLensCase(BenchCase.OneScreen with { Scan = new() { Settle = 1 } });
        var steady = await bench.ScanAsync(new BenchTruth { Seed = 1 }, Dead);
        var creeping = await bench.ScanAsync(new BenchTruth { Seed = 1, Drift = 0.0005 }, Dead);

        Assert.Equal(steady.Result!.Radius.Value, creeping.Result!.Radius.Value, 0.004);
    }

    /// <summary>The lens creeps by 17 µm or more. The order that saves travel would leave R off by 1 to 2 U here.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_long_scan_cancels_a_steady_drift_on_a_bench_with_repeating_errors(bool isBare)
    {
        var bench = new AnyLensCase(Psd.Rig with { Scan = new() { Settle = 1 } });
        var truth = new BenchTruth { Seed = 1, Lens = isBare ? Bare : new() };
        var plan = (isBare ? Plan : Dead) with { Points = 48 };

        var steady = (await bench.ScanAsync(truth, plan)).Result!.Radius;
        var creeping = (await bench.ScanAsync(truth with { Drift = 0.0003 }, plan)).Result!.Radius;

        Assert.Equal(steady.Value, creeping.Value, steady.ExpandedUncertainty / 3);
    }

    [Fact]
    public async Task Three_references_tame_an_imperfect_bench_and_one_scan_then_gives_a_test_lens_s_power()
    {
        var random = AnyLensCase.RandomOf(1);
        var truth = ImperfectBench.Draw(ImperfectBench.Case, random);
        var calibration = await ImperfectBench.CalibrateAsync(ImperfectBench.Case, truth, random);
        var sphere = await ImperfectBench.ScanAsync(ImperfectBench.Case, truth, 50, calibration, random);
        var lens = TestLens.All.Single(lens => lens.Nominal == 2);
        var power = (await ImperfectBench.ScanTestLensAsync(truth, lens, calibration, random)).Result!.Lens!.Power;

        AssertRight(sphere);
        Assert.InRange(sphere.Result!.Radius.ExpandedUncertainty / 50, 0, 0.00025);
        Assert.Equal(1.9995, power.Value, 1.5 * power.ExpandedUncertainty);
        Assert.InRange(power.ExpandedUncertainty, 0, 0.01);
    }

    [Fact]
    public async Task A_ripple_of_200_nm_comes_back_within_its_band_and_a_perfect_lens_stays_under_the_floor()
    {
        const double Amplitude = 200, Period = 6, Radius = 200;
        var plan = Dead with { Points = 200 };
        var perfect = (await ScanAsync(new LensTruth { Radius = Radius }, plan)).Result!.Form!;
        var rippled = (await ScanAsync(new LensTruth { Radius = Radius, Ripple = new() { Amplitude = 1e-6 * Amplitude, Period = Period } }, plan)).Result!.Form!;

        // The sphere that fits best in slope takes out the parabola whose slope is nearest to the ripple's.
        var bend = rippled.H.Sum(h => -h * Amplitude * Math.Tau / Period * Math.Sin(Math.Tau * h / Period)) / rippled.H.Sum(h => h * h);
        var truth = Array.ConvertAll(rippled.H, h => (Amplitude * Math.Cos(Math.Tau * h / Period)) - (bend * h * h / 2));
        var mean = truth.Average();
        Assert.InRange(truth.Index().Average(point => Math.Abs(rippled.Z[point.Index] - (point.Item - mean)) <= 2 * rippled.U[point.Index] ? 1.0 : 0), 0.85, 1);
        Assert.True(rippled.IsAboveFloor);
        Assert.False(perfect.IsAboveFloor);
    }

    private static Task<LensOutcome> ScanAsync(LensTruth lens, ScanPlan plan) => Psd.ScanAsync(new BenchTruth { Seed = 1, Lens = lens }, plan);

    private static void AssertRight(LensOutcome scan)
    {
        Assert.True(scan.IsMeasured, scan.Failure ?? string.Join(' ', scan.Warnings.Select(warning => warning.Message)));
        Assert.InRange(scan.Error, 0, 1.5);
    }
}
