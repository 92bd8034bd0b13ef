using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Sensors;
using LensScanner.Simulation.Flow;
using Microsoft.Extensions.Time.Testing;
using Serilog.Core;

namespace LensScanner.Acquisition.Tests.Flow;

/// <summary>The meter, the drivers and the simulated chips, held against the integral of the true flow.</summary>
public sealed class PulsatingFlowTests(ITestOutputHelper output)
{
    private const double Rate = 0.4;

    /// <summary>Whole numbers of hertz keep step with the meter's period of 1 s, and 50 Hz with a read every 20 ms.</summary>
    [Theory]
    [InlineData(1, 0.4)]
    [InlineData(10, 0.1)]
    [InlineData(50, 0.02)]
    public async Task The_volume_of_a_pulsating_flow_is_right(double hertz, double depth)
    {
        var (totals, truth) = await MeasureAsync(hertz, depth, seconds: 30);

        Assert.Equal(truth, totals.Volume.Value, totals.Volume.ExpandedUncertainty);

        // Averaging the pressure drop first would be 3 % high at a depth of 0.4, so U must be well below that to mean anything.
        Assert.InRange(totals.Volume.ExpandedUncertainty / truth, 0, 0.015);
        Assert.Equal((0, 0), (totals.GapSeconds, totals.PulsatingSeconds));
    }

    [Theory]
    [InlineData(50, 0.4)]
    [InlineData(200, 0.4)]
    public async Task A_pulsation_too_fast_for_the_sensor_is_said_to_be(double hertz, double depth)
    {
        var (totals, _) = await MeasureAsync(hertz, depth, seconds: 5);

        Assert.InRange(totals.PulsatingSeconds, 4, 7);
    }

    [Theory]
    [InlineData(1.3)]
    [InlineData(-0.6)]
    public async Task A_flow_that_pulsates_off_the_scale_or_backwards_is_a_gap_and_not_a_mean_of_the_rest(double peak)
    {
        var rate = peak > 0 ? 0.8 : 0.1;

        var (totals, _) = await MeasureAsync(hertz: 3, Math.Abs(peak - rate) / rate, seconds: 4, rate);

        Assert.InRange(totals.GapSeconds, 3, 6);
    }

    [Fact]
    public void A_history_of_the_first_release_keeps_its_volume()
    {
        using var folder = new ScratchFolder();
        const string Released = """
            CREATE TABLE samples (
                id INTEGER PRIMARY KEY, time INTEGER NOT NULL, state TEXT NOT NULL, rate REAL, u REAL, k REAL, problem TEXT,
                since INTEGER NOT NULL, volume REAL NOT NULL, volume_u REAL NOT NULL, volume_k REAL NOT NULL,
                gap REAL NOT NULL, extrapolated REAL NOT NULL, readings TEXT NOT NULL);
            CREATE TABLE captures (id INTEGER PRIMARY KEY, point TEXT NOT NULL);
            INSERT INTO samples VALUES (1, 9000, 'Good', 0.5, 0.001, 2, NULL, 0, 4.5, 0.009, 2, 3, 1, '[]')
            """;
        using (var old = new Database(FlowStore.PathIn(folder.Root, simulated: false), [Released]))
        {
            old.Execute("SELECT 1");
        }

        using var store = new FlowStore(folder.Root, simulated: false);

        Assert.Equal(new FlowTotals(DateTimeOffset.UnixEpoch, new(4.5, 0.009, 2, "m³"), 3, 1), store.Last!.Totals);
    }

    private async Task<(FlowTotals Totals, double Truth)> MeasureAsync(double hertz, double depth, double seconds, double rate = Rate)
    {
        var clock = new HurriedClock();
        var start = clock.GetUtcNow();
        var bench = new FlowBench(new() { Rate = rate, Swing = depth * rate, SwingPeriod = 1 / hertz }, clock, seed: 2);

        // The other sensors are read once, as their bindings sleep on the real clock.
        SensorSettings[] sensors = [FlowRig.Sensors[0], .. FlowRig.Sensors[1..3].Select(sensor => sensor with { Period = 3600 })];
        using var folder = new ScratchFolder();
        var poller = new SensorPoller(sensors, bench.Connect, clock, Logger.None);
        await using var meter = new FlowMeter(poller, new(FlowRig.Transducer, sensors, cutoff: 0.5), new(), folder.Root, Logger.None);
        var ended = new TaskCompletionSource<FlowSample>(TaskCreationOptions.RunContinuationsAsynchronously);
        meter.Sampled += sample => _ = (sample.Time - sample.Totals.Since).TotalSeconds >= seconds && ended.TrySetResult(sample);
        await meter.StartAsync(CancellationToken.None);
        clock.Release();

        var (time, _, totals, _) = await ended.Task;
        var truth = Integral((time - start).TotalSeconds) - Integral((totals.Since - start).TotalSeconds);
        output.WriteLine($"{hertz} Hz, depth {depth}: error {totals.Volume.Value / truth - 1:P2}, U {totals.Volume.ExpandedUncertainty / truth:P2}");
        return (totals, truth);

        double Integral(double t) => rate * (t - depth * Math.Cos(Math.Tau * hertz * t) / (Math.Tau * hertz));
    }

    /// <summary>Passes each short wait at once. Until it is released it does so in step with the real clock, so that every sensor can start.</summary>
    private sealed class HurriedClock : FakeTimeProvider
    {
        private volatile bool _isReleased;

        public void Release() => _isReleased = true;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = base.CreateTimer(callback, state, dueTime, period);
            if (dueTime > TimeSpan.Zero && dueTime < TimeSpan.FromSeconds(0.2))
            {
                Thread.Sleep(_isReleased ? TimeSpan.Zero : dueTime);
                Advance(dueTime);
            }

            return timer;
        }
    }
}
