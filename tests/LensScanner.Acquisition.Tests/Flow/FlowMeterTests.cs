using LensScanner.Acquisition.Flow;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using LensScanner.Metrology.Uncertainty;
using LensScanner.Simulation.Flow;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Acquisition.Tests.Flow;

public sealed class FlowMeterTests : IDisposable
{
    private static readonly FlowModel Model = new(FlowRig.Transducer, FlowRig.Sensors, cutoff: 0.5);

    private readonly FlowRig _rig = new();

    [Fact]
    public void U_covers_the_true_flow_on_benches_with_different_sensors()
    {
        var covered = Enumerable.Range(0, 300).Count(seed =>
        {
            var bench = new FlowBench(new FlowTruth { Rate = 0.1 + (0.002 * seed) }, new FakeTimeProvider(), seed);
            var random = Simulation.Noise.From(seed, 0);
            var values = FlowRig.Sensors[..3].Select(sensor => sensor with { Readings = [sensor.Readings[0] with { CompensateWith = null }] })
                .Select(sensor => new ChipSite(bench, sensor, random).Sense(sensor.Readings[0].Of));
            return Model.Evaluate(Readings([.. values])).Rate!.Value.Covers(bench.Flow);
        });

        Assert.InRange(covered / 300.0, 0.93, 0.999);
    }

    [Theory]
    [InlineData(0.2, "BelowCutoff")]
    [InlineData(-0.2, "BelowCutoff")]
    [InlineData(-20, "Missing")]
    [InlineData(3, "Extrapolated")]
    [InlineData(100, "Good")]
    [InlineData(450, "Extrapolated")]
    public void A_flow_says_how_far_it_can_be_trusted(double dP, string state) =>
        Assert.Equal(Enum.Parse<FlowState>(state), Model.Evaluate(Readings(dP, 23, 104)).State);

    [Theory]
    [InlineData("Stale")]
    [InlineData("BadChecksum")]
    [InlineData("OutOfRange")]
    [InlineData("NoAnswer")]
    public void No_flow_is_computed_from_a_marked_reading(string status)
    {
        var readings = Readings(100, 23, 104);
        readings[1] = readings[1] with { Status = Enum.Parse<ReadingStatus>(status), Problem = "T is bad" };

        Assert.Equal(new FlowValue(FlowState.Missing, null, "T is bad"), Model.Evaluate(readings));
    }

    [Fact]
    public void A_model_whose_input_no_sensor_gives_is_refused() =>
        Assert.Contains("takes P", Assert.Throws<RigFileException>(() => new FlowModel(FlowRig.Transducer, FlowRig.Sensors[..2], null)).Message);

    [Fact]
    public void The_volume_sums_the_means_and_leaves_gaps_out()
    {
        FlowValue low = new(FlowState.Good, new Quantity(1, 0.01, 2, "")), high = new(FlowState.Extrapolated, new Quantity(3, 0.03, 2, ""));
        var none = new FlowValue(FlowState.Missing, null);

        var totals = FlowTotals.From(default).With(low, 8).With(high, 2).With(none, 1).With(none, 4);

        Assert.Equal((14, 5, 2), (totals.Volume.Value, totals.GapSeconds, totals.ExtrapolatedSeconds));
        Assert.Equal(0.28, totals.Volume.ExpandedUncertainty, 1e-12);
    }

    [Fact]
    public async Task While_a_sensor_is_dead_the_time_counts_as_a_gap_and_not_as_volume()
    {
        await using var meter = await _rig.StartMeterAsync();
        await _rig.UntilAsync(() => meter.Latest!.Totals.Volume.Value > 1);

        _rig.Break("dP", SensorFaultKind.Dead);
        await _rig.UntilAsync(() => meter.Latest!.Totals.GapSeconds > 4 && meter.Latest.Flow.Problem?.Contains("SDP810") == true);
        var during = meter.Latest!.Totals.Volume.Value;
        _rig.Bench.Truth = _rig.Bench.Truth with { Faults = [] };
        await _rig.UntilAsync(() => meter.Latest!.Totals.Volume.Value > during + 1);

        var (time, _, totals, _) = meter.Latest!;
        Assert.Equal(0.4 * ((time - totals.Since).TotalSeconds - totals.GapSeconds), totals.Volume.Value, totals.Volume.ExpandedUncertainty);
        Assert.Contains(meter.History(), sample => sample.Readings[0] is { Status: ReadingStatus.NoAnswer, Value: null } && sample.Flow.Rate is null);
    }

    [Fact]
    public async Task The_volume_outlives_a_restart_and_the_retention_and_the_time_between_is_a_gap()
    {
        var first = await _rig.StartMeterAsync();
        await _rig.UntilAsync(() => first.Latest!.Totals.Volume.Value > 1);
        await first.DisposeAsync();
        var before = first.Latest!;
        _rig.Clock.Advance(TimeSpan.FromDays(2));

        await using var second = await _rig.StartMeterAsync(new() { RetentionDays = 1, Period = 3600 });

        Assert.Equal(before.Totals.Volume, second.Latest!.Totals.Volume);
        Assert.InRange(second.Latest.Totals.GapSeconds, 2 * 86_400, 2.1 * 86_400);
        Assert.Equal([before.Time, second.Latest.Time], second.History().Select(sample => sample.Time));
        second.ResetVolume();
        Assert.Equal((0, 0), (second.Latest.Totals.Volume.Value, second.Latest.Totals.GapSeconds));
    }

    [Fact]
    public async Task Two_meters_cannot_add_to_one_volume()
    {
        await using var meter = await _rig.StartMeterAsync();

        Assert.Contains("already being recorded", (await Assert.ThrowsAsync<BadInputException>(() => _rig.StartMeterAsync())).Message);
    }

    [Fact]
    public async Task A_captured_point_is_stored()
    {
        await using var meter = await _rig.StartMeterAsync();

        await _rig.RunAsync(meter.CaptureAsync(0.4, 1, CancellationToken.None));

        var point = Assert.Single(meter.Captures());
        Assert.Equal(["dP [Pa]", "T [°C]", "P [kPa]"], point.Readings.Select(reading => reading.Label));
        Assert.Equal(0.4, point.Reference);
    }

    [Fact]
    public void A_long_history_is_thinned_evenly_and_ends_with_the_newest()
    {
        using var store = new FlowStore(_rig.Folder.Root, simulated: true);
        var start = _rig.Clock.GetUtcNow();
        foreach (var second in Enumerable.Range(0, 20))
        {
            store.Add(new FlowSample(start.AddSeconds(second), new(FlowState.Missing, null), FlowTotals.From(start), []));
        }

        Assert.Equal([4, 9, 14, 19], store.Samples(null, null, most: 4).Select(sample => (sample.Time - start).TotalSeconds));
        Assert.Equal(3, store.Samples(start.AddSeconds(5), start.AddSeconds(7)).Count());
    }

    public void Dispose() => _rig.Dispose();

    private static List<SensorReading> Readings(params double[] values) =>
        [.. FlowRig.Sensors.Zip(values, (sensor, value) => new SensorReading(sensor, sensor.Readings[0], value, null, ReadingStatus.Good))];
}
