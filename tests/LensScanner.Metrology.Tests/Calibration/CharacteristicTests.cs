using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Tests.Calibration.AirFlow;

namespace LensScanner.Metrology.Tests.Calibration;

public class CharacteristicTests
{
    // Janiczek's Table 1, at 102 kPa: T, then a0 to a3 of Q = Σ aᵢ·dPⁱ.
    private static readonly double[][] Table1 =
    [
        [275.1, 0.0271, 5.993e-3, -0.226e-4, 0.3995e-7],
        [284.3, 0.0259, 6.052e-3, -0.230e-4, 0.4110e-7],
        [296.8, 0.0248, 6.111e-3, -0.233e-4, 0.4224e-7],
        [305.7, 0.0237, 6.170e-3, -0.235e-4, 0.4322e-7],
        [314.2, 0.0227, 6.204e-3, -0.238e-4, 0.4403e-7],
    ];

    private static readonly CharacteristicOptions ByLevels = new() { Method = CharacteristicMethod.LevelByLevel };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_papers_table_comes_back_within_0_7_per_cent_of_full_scale(bool byLevels)
    {
        var samples = SampledTable1();

        var model = CharacteristicFitter.Fit(samples, (byLevels ? ByLevels : new()) with { Degrees = [3, 2] }).Characteristic;

        var worst = samples.Output.Values.Index().Max(point => Math.Abs(point.Item - model.ValueAt(samples.Point(point.Index)))) / 0.8;
        Report($"{worst:P2} of full scale");
        Assert.Equal([3, 2], model.Degrees);
        Assert.InRange(worst, 0, 0.007);
    }

    [Fact]
    public void The_rule_for_the_degrees_finds_the_papers_cubic()
    {
        Assert.Equal(3, CharacteristicFitter.Fit(SampledTable1(), ByLevels).Shape.Degrees[0]);
    }

    [Fact]
    public void Level_by_level_and_one_solve_agree_on_a_full_grid()
    {
        var samples = AirFlow.Type.Measure(Grid(), new RandomStream(1, 0));

        var levels = CharacteristicFitter.Fit(samples, ByLevels with { Degrees = [3, 2, 2] });
        var solve = CharacteristicFitter.Fit(samples, new() { Degrees = [3, 2, 2], Variable = VariableKind.Plain, Weighting = WeightingKind.Absolute });

        Assert.All(
            levels.Characteristic.Polynomial.Coefficients.Zip(solve.Characteristic.Polynomial.Coefficients), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_nested_form_gives_back_the_polynomial_that_made_the_points(bool byLevels)
    {
        var points = Spaced(5, 270, 310).SelectMany(t => Spaced(7, t / 100, 250).Select(x => new[] { x, t }));
        var samples = Table("x,T,y", points, p => 2 - (0.01 * p[1]) + ((3 + (0.02 * p[1])) * p[0]) - (1e-5 * p[1] * p[0] * p[0]));

        var form = NestedForm.Of(CharacteristicFitter.Fit(samples, byLevels ? ByLevels : new()).Characteristic);

        Assert.Equal([[0, 0], [0, 1], [1, 0], [1, 1], [2, 0], [2, 1]], form.Powers);
        Assert.All(form.Coefficients.Zip([2, -0.01, 3, 0.02, 0, -1e-5]), pair => Assert.Equal(pair.Second, pair.First, 1e-9));
    }

    [Fact]
    public void On_the_physical_truth_the_worst_error_is_within_0_4_per_cent_of_reading()
    {
        var fits = Enumerable.Range(1, 20).Select(seed => CharacteristicFitter.Fit(AirFlow.Type.Measure(Grid(), new RandomStream(seed, 0)), new())).ToList();
        var errors = fits.ConvertAll(fit => AirFlow.Type.WorstError(fit.Characteristic));

        Report($"worst error: {errors.Average():P2} on average, and at most {errors.Max():P2}");
        Assert.InRange(errors.Max(), 0, 0.004);
        Assert.All(fits, fit => Assert.Equal(WeightingKind.Relative, fit.Characteristic.Weighting.Kind));
        Assert.All(fits, fit => Assert.InRange(fit.Characteristic.Scatter, 0.00085, 0.00115));
        Assert.All(fits, fit => Assert.DoesNotContain(fit.Warnings, warning => warning.Code == "few-levels"));
    }

    [Theory]
    [InlineData("grid", 0.93, 0.975)]
    [InlineData("scattered", 0.92, 0.985)]
    [InlineData("coarse grid", 0.92, 1)]
    [InlineData("wrong model", 0.93, 1)]
    public void U_covers_fresh_readings(string design, double least, double most)
    {
        var options = design == "wrong model" ? new CharacteristicOptions { Degrees = [3, 2, 2], Variable = VariableKind.Plain } : new();

        var coverage = Enumerable.Range(0, 6).Select(seed => new RandomStream(seed, 1)).Average(random =>
        {
            var points = design switch { "scattered" => Scattered(100, random), "coarse grid" => Grid(6, 3, 3), _ => Grid() };
            return AirFlow.Type.Coverage(CharacteristicFitter.Fit(AirFlow.Type.Measure(points, random), options).Characteristic, random);
        });

        Report($"U covers {coverage:P1}");
        Assert.InRange(coverage, least, most);
    }

    [Fact]
    public void An_odd_function_through_zero_is_found_with_absolute_weights()
    {
        var random = new RandomStream(5, 0);
        var samples = Table("x,y", Spaced(80, -2, 2).Select(x => new[] { x }), p => p[0] + Math.Pow(p[0], 5) + (0.01 * random.NextNormal()));

        var model = CharacteristicFitter.Fit(samples, new()).Characteristic;

        Assert.Equal((5, VariableKind.Plain, WeightingKind.Absolute), (model.Degrees[0], model.Inputs[0].Variable, model.Weighting.Kind));
    }

    [Fact]
    public void A_mistyped_point_is_named()
    {
        var samples = AirFlow.Type.Measure(Grid(13, 3, 3), new RandomStream(1, 0));
        samples.Output.Values[41] *= 1.02;

        Assert.Contains(CharacteristicFitter.Fit(samples, new()).Warnings, warning => warning.Code == "outlier" && warning.Message.Contains("point 42"));
    }

    [Fact]
    public void The_five_hole_probe_does_as_well_on_its_test_points_as_a_full_cubic()
    {
        var rows = File.ReadLines(ReferenceData.PathOf("sensor/16328-1_M100.csv")).Skip(14)
            .Select(line => Array.ConvertAll(line.Split('\t', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries), Numbers.Parse))
            .Where(row => row.Length > 0).Select(row =>
            {
                var q = row[2] - row[3..7].Average();
                var pitch = Math.Atan(Math.Tan(double.DegreesToRadians(row[0])) * Math.Cos(double.DegreesToRadians(row[1])));
                return (Point: new[] { (row[3] - row[4]) / q, (row[5] - row[6]) / q }, Angle: double.RadiansToDegrees(pitch));
            }).ToList();
        var samples = Table("a,b,angle", rows.Take(490).Select(row => row.Point), point => rows.Find(row => row.Point == point).Angle);
        var cubic = new CharacteristicOptions { Degrees = [3, 3], CrossDegree = 3, Variable = VariableKind.Plain, Weighting = WeightingKind.Absolute };

        Numbers.AssertPrinted("0.03710", TestError(cubic));
        Assert.InRange(TestError(new()), 0, 0.03710);

        double TestError(CharacteristicOptions options)
        {
            var model = CharacteristicFitter.Fit(samples, options).Characteristic;
            var rms = Math.Sqrt(rows.Skip(490).Average(row => Math.Pow(model.ValueAt(row.Point) - row.Angle, 2)));
            Report($"degrees {string.Join(", ", model.Degrees)}: {rms:F5}°");
            return rms;
        }
    }

    [Fact]
    public void A_table_that_cannot_be_fitted_is_refused_with_its_cause()
    {
        var random = new RandomStream(1, 0);
        var scattered = Scattered(30, random);

        Assert.Contains("too few points", Refusal(scattered[..4], new()));
        Assert.Contains("too few points", Refusal(scattered, new() { Degrees = [3, 2, 2] }));
        Assert.Contains("T is constant", Refusal(scattered.Select(p => new[] { p[0], 293.15, p[2] }), new()));
        Assert.Contains("T and P are collinear", Refusal(scattered.Select(p => new[] { p[0], p[1], Math.Round(p[1] / 2.7, 5) }), new()));
        Assert.Contains("too few values of T", Refusal(Grid(13, 2, 3), new() { Degrees = [3, 2, 2] }));
        Assert.Contains("limit of 300 terms", Refusal(scattered, new() { Degrees = [12, 12, 12] }));
        Assert.Contains("not a grid", Refusal(scattered, ByLevels));

        string Refusal(IEnumerable<double[]> points, CharacteristicOptions options) =>
            Assert.Throws<BadInputException>(() => CharacteristicFitter.Fit(AirFlow.Type.Measure(points, random), options)).Message;
    }

    private static Samples SampledTable1() => Table(
        "dP,T,Q",
        Table1.SelectMany(row => Spaced(26, 0, 250).Select(dP => new[] { dP, row[0] })),
        point => Table1.Single(row => row[0] == point[1]).Skip(1).Select((a, power) => a * Math.Pow(point[0], power)).Sum());
}
