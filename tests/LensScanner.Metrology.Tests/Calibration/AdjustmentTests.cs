using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests.Calibration;

public class AdjustmentTests
{
    private static readonly Characteristic Type =
        CharacteristicFitter.Fit(AirFlow.Type.Measure(AirFlow.Grid(), new RandomStream(1, 0)), new()).Characteristic;

    private static readonly List<double[]> Planned = PointPlanner.Plan(Type, 6, []);

    [Theory]
    [InlineData(0.9615, 0.9246, 0)]
    [InlineData(1.03, 1.10, 0)]
    [InlineData(1.085, 0.92, 0)]
    [InlineData(1.06, 1.08, 0.3)]
    public void A_second_unit_4_per_cent_off_is_within_0_8_per_cent_from_six_points(double viscous, double turbulent, double offset)
    {
        var unit = new AirFlow(viscous, turbulent, offset);

        var adjusted = Adjustments(unit, _ => Planned).Take(20).ToList();

        AirFlow.Report($"from {unit.WorstError(Type):P1} to {adjusted.Average(unit.WorstError):P2} on average, and at most {adjusted.Max(unit.WorstError):P2}");
        Assert.InRange(unit.WorstError(Type), 0.03, 0.05);
        Assert.All(adjusted, one => Assert.InRange(unit.WorstError(one), 0, 0.008));
    }

    [Theory]
    [InlineData("planned")]
    [InlineData("at room conditions")]
    [InlineData("anywhere")]
    [InlineData("two")]
    public void U_covers_fresh_readings_wherever_the_points_were_taken(string where)
    {
        var unit = new AirFlow(1.06, 0.92);
        var adjusted = Adjustments(unit, random => where switch
        {
            "planned" => Planned,
            "at room conditions" => AirFlow.Spaced(6, 10, 250).Select(dP => new[] { dP, 296.8, 102 }),
            _ => AirFlow.Scattered(where == "two" ? 2 : 6, random),
        });

        Assert.InRange(adjusted.Take(10).Average(one => unit.Coverage(one, new RandomStream(9, 9))), 0.93, 1);
    }

    [Fact]
    public void U_is_not_much_wider_than_it_need_be()
    {
        var adjusted = Adjustments(new AirFlow(1.03, 1.10), _ => Planned).First().QuantityAt([100, 296.8, 110]);

        Assert.InRange(adjusted.ExpandedUncertainty / adjusted.Value, 0.002, 0.006);
    }

    [Fact]
    public void Points_stated_to_be_noisier_than_the_types_widen_U()
    {
        var (unit, random) = (new AirFlow(1.03, 1.10), new RandomStream(3, 0));

        var coverage = Enumerable.Range(0, 10).Select(_ => unit.Measure(Planned, random, 0.005)).Average(samples =>
            unit.Coverage(UnitAdjustment.Fit(Type, samples, [.. samples.Output.Values.Select(q => 0.005 * q)]).Unit, random, 0.005));

        var unstated = Enumerable.Range(0, 30).Average(_ => unit.Coverage(UnitAdjustment.Fit(Type, unit.Measure(Planned, random, 0.005)).Unit, random, 0.005));
        AirFlow.Report($"U covers {coverage:P0}, and {unstated:P0} where the noise is not stated");
        Assert.InRange(coverage, 0.93, 1);
    }

    [Fact]
    public void The_planned_points_do_better_than_points_taken_anywhere()
    {
        var unit = new AirFlow(1.06, 0.92);

        var planned = Adjustments(unit, _ => Planned).Take(10).Average(unit.WorstError);
        var anywhere = Adjustments(unit, random => AirFlow.Scattered(6, random)).Take(10).Average(unit.WorstError);

        Assert.InRange(planned, 0, 0.6 * anywhere);
        Assert.Equal((10, 250), (Planned[0][0], Planned[^1][0]));
    }

    [Fact]
    public void A_unit_with_an_offset_is_adjusted_where_its_output_passes_through_zero()
    {
        var random = new RandomStream(2, 0);
        var type = CharacteristicFitter.Fit(Measure(40, 1, 0), new()).Characteristic;

        var unit = UnitAdjustment.Fit(type, Measure(6, 1.03, 0.05)).Unit;

        Assert.All(AirFlow.Spaced(11, -1, 1), x => Assert.Equal((1.03 * Math.Sin(x)) + 0.05, unit.ValueAt([x]), 0.004));

        Samples Measure(int count, double gain, double offset) => AirFlow.Table(
            "x,y", AirFlow.Spaced(count, -1, 1).Select(x => new[] { x }), p => (gain * Math.Sin(p[0])) + offset + (0.001 * random.NextNormal()));
    }

    private static IEnumerable<Characteristic> Adjustments(AirFlow unit, Func<RandomStream, IEnumerable<double[]>> points) => Enumerable.Range(0, 100)
        .Select(seed => new RandomStream(seed, 2)).Select(random => UnitAdjustment.Fit(Type, unit.Measure(points(random), random)).Unit);
}
