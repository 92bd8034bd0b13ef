using LensScanner.Metrology.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Tests.Reflection;

public sealed class BenchErrorTests
{
    private const double Flat = double.PositiveInfinity;

    private static readonly Geometry Stated = new()
    {
        Distance = new(100, 0.5),
        Centre = new(0, 3),
        Zero = Metrology.Reflection.Stated.Free(),
        StageScale = new(0, 2e-4),
        DetectorScale = new(0, 2e-4),
        VertexShift = new(0, 0.005),
        Maps =
        [
            new(MapKind.StagePeriodic, -15, 15, 0.003, Pitch: 2), new(MapKind.Turn, -15, 15, 1e-4),
            new(MapKind.CarriagePeriodic, -90, 90, 0.003, Pitch: 2), new(MapKind.Straightness, -90, 90, 0.01),
        ],
    };

    [Theory]
    [InlineData(MapKind.StageLinearity, null)]
    [InlineData(MapKind.DetectorLinearity, null)]
    [InlineData(MapKind.StagePeriodic, 0.5)]
    internal void A_map_has_the_stated_size_everywhere_in_its_range(MapKind kind, double? pitch)
    {
        var shapes = new ErrorMap(kind, -10, 30, 0.004, pitch).Shapes(Generate.LinearSpaced(17, -10, 30));

        Assert.All(Enumerable.Range(0, 17), place => Assert.Equal(0.004, Math.Sqrt(shapes.Sum(shape => shape[place] * shape[place])), 0.0001));
    }

    [Fact]
    public void A_steady_turn_passes_for_curvature_and_the_budget_says_how_much()
    {
        // A beam that turns by 1e-4 over 30 mm looks like a curvature of half that rate.
        var geometry = TwoFaces.Bench with { Maps = [new(MapKind.Turn, -15, 15, 1e-4)] };

        var result = SurfaceAnalysis.Fit(TraceByAngles.Scan(h => h), geometry);

        Assert.Equal(1e-4 / 30 / 2, Assert.Single(result.Budget, line => line.Name == "stage's turn").Contribution, 2e-7);
        Assert.Equal(1, result.Budget.Sum(line => line.Variance) / Math.Pow(result.Curvature.StandardUncertainty, 2), 1e-6);
    }

    [Fact]
    public void Stated_errors_make_U_hold_where_leaving_them_out_does_not()
    {
        var exact = Stated with { Distance = new(100, 0), StageScale = new(0, 0), DetectorScale = new(0, 0), VertexShift = new(0, 0) };
        var scans = Enumerable.Range(0, 120).Select(seed => new Bench(seed, isTrue: true).Scan(200, 24)).ToList();

        Assert.InRange(scans.Select(scan => Deviation(SurfaceAnalysis.Fit(scan, exact), 200)).RootMeanSquare(), 0.82, 1.18);
        Assert.True(scans.Select(scan => Deviation(SurfaceAnalysis.Fit(scan, exact with { Maps = [] }), 200)).RootMeanSquare() > 1.5);
    }

    [Fact]
    public void Three_references_map_the_bench_and_later_scans_carry_that()
    {
        var deviations = new List<double>();
        for (var seed = 0; seed < 12; seed++)
        {
            var bench = new Bench(seed);
            var outcome = RigCalibrator.Calibrate("cal", bench.References(Flat, 50, -50));
            var calibrated = Stated with { Calibration = outcome.Calibration };

            Assert.Null(outcome.Objection);
            foreach (var (radius, bound) in new[] { (50.0, 2.5e-4), (-120, 4e-4), (300, 8e-4) })
            {
                var result = SurfaceAnalysis.Fit(bench.Scan(radius, 48), calibrated);
                deviations.Add(Deviation(result, radius));
                Assert.InRange(result.Radius.ExpandedUncertainty / Math.Abs(radius), 0.3 * bound, bound);
                Assert.Equal(1, result.Budget.Sum(line => line.Variance) / Math.Pow(result.Radius.StandardUncertainty, 2), 1e-5);
            }

            var places = Generate.LinearSpaced(9, 0, 2);
            Assert.All(outcome.Calibration.Read(Stated.Maps[0], places).Zip(places), at =>
            {
                Assert.Equal(bench.StageError(at.Second), at.First.Error, 4 * at.First.U);
                Assert.InRange(at.First.U, 0, 0.0005);
            });
        }

        Assert.InRange(deviations.RootMeanSquare(), 0.6, 1.4);
    }

    [Fact]
    public void A_review_says_what_a_flat_leaves_unchecked_and_predicts_what_a_sphere_adds()
    {
        var bench = new Bench(1);
        var reach = new BenchReach(-12, 12, -90, 90, HasCarriage: true);
        CalibrationReview Review(List<ReferenceScan> references) => CalibrationReview.Of(RigCalibrator.Calibrate("cal", references).Calibration, references, reach);

        var first = Review(bench.References(Flat));
        var second = Review(bench.References(Flat, first.NextRadius!.Value));

        Assert.Contains("distance d", first.Unchecked);
        Assert.DoesNotContain("distance d", second.Unchecked);
        Assert.Equal(first.Gain, 1 - second.Expected.Zip(first.Expected, (after, before) => after.RelativeU / before.RelativeU).Average(), 0.02);
    }

    [Fact]
    public void Maps_folded_for_one_spot_give_what_the_whole_model_gives()
    {
        var bench = new Bench(3);
        var scan = SurfaceAnalysis.Fit(bench.Scan(50, 24), Stated with { Calibration = RigCalibrator.Calibrate("cal", bench.References(Flat, 50, -50)).Calibration });
        Term[] terms = [.. Terms.All.Where(term => term != Term.Curvature && !scan.Problem[term].IsFixed)];
        var known = RigCalibration.Of("known", scan.Problem.Solve(), terms, Stated.Maps);
        var spot = bench.Scan(80, 24).Select([20]);
        var folded = ((MappedModel)scan.Problem.Model).Folded(known, spot.H[0], spot.B[0], spot.B[0]);

        var (whole, fast) = (Read(scan.Problem.Model, known), Read(SpotModel.For(scan.Problem.Model.Layout, missesVertex: false), folded));

        Assert.Equal(whole.Values[0], fast.Values[0], 0.01 * whole.Uncertainty(0));
        Assert.Equal(1, fast.Uncertainty(0) / whole.Uncertainty(0), 0.01);

        Metrology.Fitting.FitResult Read(SpotModel model, RigCalibration values)
        {
            var parameters = Terms.All.Select(term => new Metrology.Fitting.Parameter(term.Name(), values.Find(term)?.Value ?? 0, values.Find(term)?.Uncertainty ?? 0));
            return new SurfaceProblem(model, scan.Problem.Data, [.. parameters, .. values.MapCoefficients()], values.Correlation())
                .For(spot).With(Term.Curvature, 0.01, double.PositiveInfinity).Solve();
        }
    }

    [Fact]
    public void References_that_contradict_one_another_are_refused()
    {
        var references = new Bench(1).References(Flat, 50, -50);
        references[2] = references[2] with { Surface = ReferenceSurface.Of("run", null, -50.2, 0.001) };

        Assert.NotNull(RigCalibrator.Calibrate("cal", references).Objection);
    }

    [Fact]
    public void A_result_that_scatters_too_much_is_widened_once()
    {
        var result = SurfaceAnalysis.Fit(TraceByAngles.Scan(h => TraceByAngles.Spot(h, 50)) with { UB = 0.002 }, TwoFaces.Bench);

        var widened = result.Widened().Widened();

        Assert.Equal(result.ScaledRadius!.Value.StandardUncertainty, widened.Radius.StandardUncertainty, 1e-12);
        Assert.Equal(widened.Radius, widened.ScaledRadius);
        Assert.Equal(widened.Radius, Metrology.LensPower.SurfaceAssessor.Judge(widened, null, null, new()).Result);
        Assert.Equal(1, widened.Budget.Sum(line => line.Variance) / Math.Pow(widened.Radius.StandardUncertainty, 2), 1e-6);
    }

    private static double Deviation(SurfaceResult result, double radius) => (result.Curvature.Value - (1 / radius)) / result.Curvature.StandardUncertainty;

    /// <summary>A bench whose errors are drawn as stated, in shapes that are not the maps' own.</summary>
    /// <param name="isTrue">Whether its distance and scales are just as stated.</param>
    private sealed class Bench(int seed, bool isTrue = false)
    {
        private readonly Random _noise = new(1000 + seed);
        private readonly double[] _draws = Normal.Samples(new Random(seed), 0, 1).Take(20).ToArray();

        private double Error => isTrue ? 0 : 1;

        public double StageError(double h) => Periodic(h, 0);

        public List<ReferenceScan> References(params double[] radii) =>
            [.. radii.Select(radius => new ReferenceScan(ReferenceSurface.Of("run", null, radius, double.IsInfinity(radius) ? 1e-7 : 0.001), Scan(radius, 60), Stated))];

        public Readings Scan(double radius, int points)
        {
            var reach = Math.Min(12, 0.3 * Math.Abs(radius));
            var offsets = Generate.LinearSpaced(points, -reach, reach);
            var distance = 100 + (Error * ((0.5 * _draws[8]) + Normal.Sample(_noise, 0, 0.005)));
            return new(offsets, Array.ConvertAll(offsets, h => Spot(h, radius, distance))) { UH = 0.001, UB = 0.005 };
        }

        private double Spot(double reading, double radius, double distance)
        {
            var h = (reading * (1 + (Error * 2e-4 * _draws[9]))) + StageError(reading) + Normal.Sample(_noise, 0, 0.001);
            var turn = (1e-4 * _draws[10] * reading / 30) + (1e-4 / 8 * Wave(reading / 30, 11));
            var slant = Math.Tan((2 * Math.Asin(h / radius)) + turn);
            var spot = h + (slant * (distance + TwoFaces.Sag(radius, h)));
            spot += slant * 0.01 * Wave(spot / 180, 14);
            return (spot / (1 + (Error * 2e-4 * _draws[17]))) - Periodic(spot, 4) + Normal.Sample(_noise, 0, 0.005);
        }

        private double Periodic(double place, int first) =>
            0.003 * ((Math.Sqrt(0.8) * Harmonic(Math.PI * place, first)) + (Math.Sqrt(0.2) * Harmonic(Math.Tau * place, first + 2)));

        private double Wave(double part, int first) => Harmonic(8 * _draws[first] * part, first + 1);

        private double Harmonic(double phase, int first) => (_draws[first] * Math.Cos(phase)) + (_draws[first + 1] * Math.Sin(phase));
    }
}
