using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using LensScanner.Simulation;

namespace LensScanner.Acquisition.Tests.Scanning;

/// <summary>Whole scans against the ray tracer's truth. The benchmarks run the same studies at full size.</summary>
public sealed class AccuracyTests
{
    private const int Scans = 300;

    public static TheoryData<string> Cases => [.. BenchCase.All.Select(bench => bench.Name)];

    // Over 300 scans the coverage scatters by 1.2 % and the scatter itself by 4 %. Three times that is allowed.
    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Intervals_cover_the_truth_and_the_scatter_meets_its_bound(string name)
    {
        var bench = BenchCase.All.Single(one => one.Name == name);
        var tally = await Tally.OfAsync(bench, Scans);
        var bound = CramerRao.Bound(bench);
        Assert.InRange(tally.Covered, 0.918, 0.99);
        Assert.InRange(tally.Scatter / bound, 0.88, 1.12);
        Assert.InRange(tally.Uncertainty / bound, 0.98, 1.02);
        Assert.InRange(tally.Alarmed, 0, 0.05);
    }

    [Fact]
    public async Task A_calibration_or_a_second_screen_brings_U_under_a_quarter_per_mille()
    {
        foreach (var tally in new[] { await Tally.OfAsync(CalibratedCase.Bench, Scans, CalibratedCase.ScanAsync), await Tally.OfAsync(BenchCase.All[^1], Scans) })
        {
            Assert.InRange(2 * tally.Uncertainty / 50, 0, 0.00025);
            Assert.InRange(tally.Covered, 0.918, 0.99);
        }
    }

    [Fact]
    public async Task The_uncertainty_levels_off_at_the_fixed_errors()
    {
        var bench = BenchCase.All[0];
        var (few, many) = (await ScanAsync(bench with { Plan = bench.Plan with { Points = 500 } }), await ScanAsync(bench with { Plan = bench.Plan with { Points = 2000 } }));
        Assert.InRange(many.Radius.StandardUncertainty / few.Radius.StandardUncertainty, 0.75, 1);
        Assert.Subset(many.Budget.Select(line => line.Name).ToHashSet(), new HashSet<string> { "distance d", "stage scale", "detector scale", "screen tilt", "thermal expansion" });
    }

    [Theory]
    [InlineData("convex")]
    [InlineData("two screens")]
    public async Task The_running_fit_of_a_long_scan_loses_nothing_by_averaging_neighbours(string name)
    {
        var bench = BenchCase.All.Single(one => one.Name == name) with { Plan = new() { From = -12, To = 12, Points = 12_000 } };
        Quantity? running = null;
        var whole = (await bench.ScanAsync(bench.Draw(1), listener: news => running = ((PointStored)news).Radius)).Radius;
        Assert.Equal(whole.Value, running!.Value.Value, 0.02 * whole.StandardUncertainty);
        Assert.Equal(1, running.Value.StandardUncertainty / whole.StandardUncertainty, 0.005);
    }

    [Fact]
    public async Task A_catalogue_asphere_is_recovered()
    {
        // Thorlabs AL50100J.
        var lens = new LensTruth { Radius = 50.3583, Conic = -0.789119, A4 = 2.10405e-7, A6 = 1.76468e-11, A8 = 1.02641e-15, Aperture = 50 };
        var bench = new BenchCase("asphere", lens) { Plan = new() { From = -23, To = 23, Points = 120, Model = SurfaceModel.Asphere } };
        var free = await ScanAsync(bench);
        AssertNear(lens.Radius, free.Radius);
        Assert.InRange(free.Radius.ExpandedUncertainty, 0, 0.02);

        // k and A4 bend the surface alike, so the catalogue's coefficients come back only with its k.
        var held = await ScanAsync(bench with { Plan = bench.Plan with { Conic = lens.Conic } });
        AssertNear(lens.Radius, held.Radius);
        Array.ForEach([0, 1, 2], n => AssertNear(new[] { lens.A4, lens.A6, lens.A8 }[n], held.Coefficients[n]));
        Assert.InRange(held.Coefficients[0].ExpandedUncertainty / lens.A4, 0, 0.05);
        Assert.Contains((await ScanAsync(bench with { Plan = bench.Plan with { Model = SurfaceModel.Sphere } })).Warnings, warning => warning.Code == "richer-model");
    }

    [Fact]
    public async Task An_axis_that_shifts_the_screen_makes_the_distance_needless()
    {
        var rig = BenchCase.OneScreen with
        {
            Screen = new() { Distance = 90, Separation = 60, UTilt = 0.001 },
            ScreenAxis = BenchCase.OneScreen.Stage with { Min = 0, Max = 60 },
        };
        var result = await new BenchCase("shifted", new()) { Rig = rig }.ScanAsync(new() { Seed = 3, Screen = new() { Distance = 104 } });
        AssertNear(50, result.Radius);
        AssertNear(104, result.Distance);
        Assert.InRange(result.Radius.ExpandedUncertainty, 0, 0.02);
    }

    [Theory]
    [InlineData(12, 3)]
    [InlineData(-25, 6)]
    [InlineData(-200, 12)]
    [InlineData(400, 12)]
    public async Task The_spot_of_any_lens_is_found_and_followed_whatever_the_stage_carries(double radius, double reach)
    {
        foreach (var load in Enum.GetValues<StageLoad>())
        {
            var bench = new BenchCase("any", new() { Radius = radius, Centre = 0.3 })
            {
                Rig = BenchCase.OneScreen with { Stage = BenchCase.OneScreen.Stage with { Carries = load } },
                Plan = new() { From = -reach, To = reach, Points = 12 },
            };
            AssertNear(radius, (await ScanAsync(bench)).Radius);
        }
    }

    [Fact]
    public async Task A_flat_is_called_flat()
    {
        var result = await ScanAsync(new BenchCase("flat", new() { Radius = 0 }));
        Assert.True(result.IsFlat);
        Assert.Contains(result.Warnings, warning => warning.Code == "flat");
    }

    [Fact]
    public async Task A_scan_to_a_target_meets_it_with_a_third_of_the_points()
    {
        var bench = BenchCase.All[0];
        var aimed = await Tally.OfAsync(bench with { Plan = bench.Plan with { TargetU = 0.003, Points = 1000 } }, 150);
        var even = await Tally.OfAsync(bench with { Plan = bench.Plan with { Points = (int)(aimed.Points / 0.4) } }, 4);
        Assert.InRange(aimed.Uncertainty, 0.0029, 0.003);
        Assert.True(even.Uncertainty > 0.003);
        Assert.InRange(aimed.Covered, 0.9, 1);
    }

    private static Task<SurfaceResult> ScanAsync(BenchCase bench) => bench.ScanAsync(bench.Draw(1));

    private static void AssertNear(double truth, Quantity found) => Assert.Equal(truth, found.Value, 3 * found.StandardUncertainty);
}
