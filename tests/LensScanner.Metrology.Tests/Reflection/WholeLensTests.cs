using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Metrology.Tests.Reflection;

public sealed class WholeLensTests
{
    private const double Flat = double.PositiveInfinity;

    private static readonly TwoFaces PlusTwo = TwoFaces.TestLenses[6].Lens;
    private static readonly TwoFaces PlusFive = TwoFaces.TestLenses[7].Lens;
    private static readonly TwoFaces PlusFifteen = TwoFaces.TestLenses[10].Lens;

    public static TheoryData<int> Twelve => [.. Enumerable.Range(0, 12)];

    [Theory]
    [InlineData(58.996, 132.6, 1.4, 1.5236, 7.5, 33.68629, 11.27704)]
    [InlineData(515, Flat, 2.2, 1.5168, 11, 15.27979, 8.76107)]
    [InlineData(-52, 52, 3, 1.5168, 5, -14.45529, 50.86324)]
    [InlineData(Flat, 26.18, 1.05, 1.5236, 3, 3.00000, 40.27050)]
    public void Both_spots_are_those_of_an_independent_ray_trace(double r1, double r2, double t, double n, double h, double front, double back)
    {
        var terms = new double[Terms.Count];
        terms[(int)Term.Distance] = 100;
        terms[(int)Term.Curvature] = 1 / r1;
        terms[(int)Term.BackCurvature] = 1 / r2;
        terms[(int)Term.Thickness] = t;
        terms[(int)Term.Index] = n;

        var spots = new TracedModel(new Layout(1, StageCarriesLens: false)).Predict(terms, [h], 2);

        Assert.Equal(front, spots[0][0], 1e-5);
        Assert.Equal(back, spots[1][0], 1e-5);
        Assert.Equal(back, new TwoFaces(r1, r2, t, n).Back(h), 1e-5);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void The_trace_and_the_formula_agree_on_a_bench_with_every_error(bool carriesLens, bool secondIsStep)
    {
        double[] terms = [0.02, -0.4, 1e-6, -1e-9, 0, 0, 0, 1e-18, -1e-20, 100, 30, 0.3, 0.2, -0.1, 1e-3, -2e-3, 3e-3, 0.01, 0.4, 1e-4, .. new double[Terms.Count - (int)Term.Miss]];
        double[] offsets = [-11, -2, 7];

        var traced = new TracedModel(new Layout(2, carriesLens, secondIsStep, HasFarScale: true)).Predict(terms, offsets, 2);
        var direct = new ReflectionModel(carriesLens, secondIsStep, hasFarScale: true, screens: 2).Predict(terms, offsets, 2);

        Assert.All(traced.SelectMany(spots => spots).Zip(direct.SelectMany(spots => spots)), pair => Assert.Equal(pair.Second, pair.First, 1e-10));
    }

    [Theory]
    [MemberData(nameof(Twelve))]
    public void One_scan_gives_each_test_lens_its_power_whichever_spot_comes_first(int number)
    {
        var (lens, power) = TwoFaces.TestLenses[number];
        var readings = (lens with { Centre = (0.4, 0) }).Scan(noise: 0);

        foreach (var given in new[] { readings, readings.Swapped() })
        {
            var result = Fit(given, lens.AsStated);

            Assert.Equal(power, result.Lens!.Power.Value, 1e-4);
            Assert.Equal(1 / lens.R1, result.Curvature.Value, 1e-8);
            Assert.Equal(1 / lens.R2, result.Lens.BackCurvature.Value, 1e-8);
            Assert.InRange(result.Lens.Power.ExpandedUncertainty, 0.0012, 0.0066);
            Assert.Equal(Math.Pow(result.Lens.Power.StandardUncertainty, 2), result.Lens.PowerBudget.Sum(line => line.Variance), 1e-10);
            Assert.DoesNotContain(result.Warnings, warning => warning.ForbidsVerdict());
        }
    }

    [Fact]
    public void The_stated_uncertainties_are_the_scatter_of_repeated_scans()
    {
        var exact = TwoFaces.Bench with { Distance = Stated.Exact(100), StageScale = Stated.Exact(0), DetectorScale = Stated.Exact(0) };
        var stated = PlusFive.AsStated with { UThickness = 0, UIndex = 0 };
        var known = new FaceChoice(false, FaceGround.Shapes);
        var results = Enumerable.Range(0, 150).Select(seed => LensAnalysis.Fit(PlusFive.Scan(seed), exact, new(), stated, known)).ToList();
        var power = Optics.BackVertexPower(PlusFive.R1, PlusFive.R2, PlusFive.T, PlusFive.N);

        Assert.InRange(Math.Sqrt(results.Average(result => Math.Pow((result.Lens!.Power.Value - power) / result.Lens.Power.StandardUncertainty, 2))), 0.85, 1.15);
        Assert.InRange(results.Average(result => result.ChiSquared / result.DegreesOfFreedom), 0.93, 1.07);
        var correlation = MathNet.Numerics.Statistics.Correlation.Pearson(
            results.Select(result => result.Radius.Value), results.Select(result => result.Lens!.BackRadius.Value));
        Assert.Equal(correlation, results[0].Lens!.Correlation, 0.15);
    }

    [Fact]
    public void Either_curve_may_have_gaps()
    {
        var readings = PlusFifteen.Scan(noise: 0);
        Array.Fill(readings.B, double.NaN, 0, 5);
        Array.Fill(readings.Other!.B, double.NaN, 10, 4);

        var result = Fit(readings, PlusFifteen.AsStated);

        Assert.Equal(15.0052, result.Lens!.Power.Value, 1e-4);
        Assert.Equal(19 + 20 - 4, result.DegreesOfFreedom);
        Assert.Equal(19, result.Readings.Count);
    }

    [Fact]
    public void A_strong_lens_shows_its_front_by_the_shapes_with_nothing_stated()
    {
        var result = Fit(PlusFifteen.Scan(light: 8).Swapped(), new StatedLens());

        Assert.Equal(new FaceChoice(true, FaceGround.Shapes), result.Faces);
        Assert.True(result.Radius.Covers(33.04));
        Assert.Null(result.Lens);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_weak_coated_lens_has_two_readings_until_a_nominal_value_picks_one()
    {
        var readings = PlusTwo.Scan(light: 8).Swapped();

        var open = Fit(readings, PlusTwo.AsStated);
        var picked = Fit(readings, PlusTwo.AsStated with { NominalRadius = 85 });

        Assert.Contains(open.Warnings, warning => warning.Code == "front-open" && warning.ForbidsVerdict());
        double[] powers = [.. new[] { open.Lens!.Power.Value, open.Faces!.OtherReading!.Power!.Value.Value }.Order()];
        Assert.Equal(-2, powers[0], 0.1);
        Assert.Equal(1.9995, powers[1], 0.004);
        Assert.Equal(new FaceChoice(true, FaceGround.Nominal), picked.Faces);
    }

    [Fact]
    public void The_light_decides_for_bare_glass_and_a_nominal_power_of_the_wrong_sign_does_not_overrule_it()
    {
        var readings = PlusTwo.Scan().Swapped();

        var byLight = Fit(readings, new StatedLens());

        Assert.Equal(84.875, byLight.Radius.Value, 0.03);
        Assert.Equal("front-assumed", Assert.Single(byLight.Warnings).Code);
        Assert.Empty(Fit(readings, PlusTwo.AsStated with { NominalPower = 2 }).Warnings);
        Assert.Equal(FaceGround.Open, Fit(readings, PlusTwo.AsStated with { NominalPower = -2 }).Faces!.Ground);
    }

    [Fact]
    public void A_flat_curve_is_the_fronts()
    {
        var result = Fit(new TwoFaces(Flat, -515, 2.2, 1.5168).Scan(light: 8).Swapped(), new StatedLens());

        Assert.Equal(new FaceChoice(true, FaceGround.Plano), result.Faces);
    }

    [Fact]
    public void A_named_glass_is_traced_at_the_laser_and_its_power_given_at_the_d_line()
    {
        // N-BK7 has n = 1.515089 at 632.8 nm, and 1.516800 at the d line.
        var lens = new TwoFaces(51.68, Flat, 3, 1.515089);

        var result = Fit(lens.Scan(noise: 0), new StatedLens { Thickness = 3, UThickness = 0.002, Glass = Glass.Named("N-BK7"), LaserWavelength = 632.8 });

        Assert.Equal(Optics.BackVertexPower(51.68, Flat, 3, 1.5168), result.Lens!.Power.Value, 1e-4);
        Assert.True(result.Lens.BackIsFlat);
    }

    [Fact]
    public void Another_glass_in_a_strong_lens_is_reported_and_does_not_move_the_front()
    {
        var lens = new TwoFaces(40, -40, 5, 1.7786);

        var result = Fit(lens.Scan(), lens.AsStated with { Index = 1.5151 });

        Assert.Contains(result.Warnings, warning => warning.Code == "glass-mismatch");
        Assert.Equal(40, result.Radius.Value, 1.5 * result.Radius.ExpandedUncertainty);
    }

    [Theory]
    [InlineData(7, 1.0)]
    [InlineData(0, -1.0)]
    [InlineData(11, 2.0)]
    public void A_scan_line_that_misses_the_vertex_is_corrected_for(int number, double miss)
    {
        var (lens, power) = TwoFaces.TestLenses[number];
        var readings = (lens with { Centre = (0.2, miss) }).Scan(noise: 0);
        var blind = readings with { Details = new(), Other = readings.Other! with { Details = new() } };

        var result = Fit(readings, lens.AsStated).Lens!.Power;

        Assert.Equal(power, result.Value, 0.1 * result.ExpandedUncertainty);
        Assert.InRange(result.ExpandedUncertainty, 0, 0.01);
        Assert.False(LensAnalysis.Fit(blind, TwoFaces.Bench, new(), lens.AsStated, new(false, FaceGround.Shapes)).Lens!.Power.Covers(power));
    }

    [Fact]
    public void A_spot_that_moves_across_the_scan_shows_a_toric_face_unless_the_detector_may_be_rolled_as_much()
    {
        // Radii of 50 and 55 at 45° to the scan move the spot across by d·(1/50 − 1/55) for each mm of h.
        var readings = new TwoFaces(52.4, Flat, 3, 1.5).Scan() with { Other = null };
        Readings Moving(double rate) => readings with { Details = new() { Across = [.. readings.H.Zip(readings.Details.Across!, (h, y) => y + (rate * h))] } };

        Assert.Contains("at least 0.0018 1/mm", Assert.Single(Fit(Moving(0.182), new()).Warnings, warning => warning.Code == "not-symmetric").Message);
        Assert.Empty(Fit(Moving(0.04), new()).Warnings);
    }

    [Theory]
    [InlineData(26.18)]
    [InlineData(-40)]
    public void A_face_on_a_ring_needs_no_vertex_shift(double radius)
    {
        var lens = new TwoFaces(radius, Flat, 3, 1.5) { Distance = 100 - TwoFaces.Sag(radius, 8) };
        var bench = TwoFaces.Bench with { Seat = Seat.Ring, SeatRadius = new(8, 0.01) };

        var result = LensAnalysis.Fit(lens.Scan(noise: 0) with { Other = null }, bench, new(), new());

        Assert.Equal(radius, result.Radius.Value, 1e-5);
        Assert.Equal(lens.Distance, result.VertexDistance, 1e-5);
        Assert.Contains(result.Budget, line => line.Name == "radius of the seat" && line.Variance > 0);
    }

    [Theory]
    [InlineData(132.6)]
    [InlineData(-80)]
    [InlineData(Flat)]
    public void A_back_on_a_flat_stands_on_its_vertex_or_its_rim(double back)
    {
        var lens = new TwoFaces(40, back, 4, 1.5236) { Distance = 96 - Math.Max(0, TwoFaces.Sag(back, 8.3)) };
        var bench = TwoFaces.Bench with { Seat = Seat.Flat };

        var result = LensAnalysis.Fit(lens.Scan(noise: 0), bench, new(), lens.AsStated with { Diameter = 17 });

        Assert.Equal(40, result.Radius.Value, 1e-4);
        Assert.Contains("centre thickness", Assert.Throws<BadInputException>(() => LensAnalysis.Fit(lens.Scan(), bench, new(), new())).Message);
    }

    [Theory]
    [InlineData("N-SF11", 1.78472)]
    [InlineData("N-BAK1", 1.5725)]
    [InlineData("N-BAK4", 1.56883)]
    [InlineData("N-BAF10", 1.67003)]
    [InlineData("N-SK16", 1.62041)]
    [InlineData("N-LAK22", 1.65113)]
    [InlineData("F2", 1.62004)]
    [InlineData("N-SF5", 1.67271)]
    [InlineData("N-SF6", 1.80518)]
    [InlineData("N-SF10", 1.72828)]
    [InlineData("N-LASF9", 1.85025)]
    [InlineData("B 270", 1.5230)]
    public void Each_glass_has_the_index_of_its_data_sheet(string name, double index) => Assert.Equal(index, Glass.Named(name).IndexAt(Glass.HeliumD), 4e-5);

    private static SurfaceResult Fit(Readings readings, StatedLens lens) => LensAnalysis.Fit(readings, TwoFaces.Bench, new SurfaceOptions(), lens);
}
