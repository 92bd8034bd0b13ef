using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Sensors;
using LensScanner.Simulation.Flow;

namespace LensScanner.Acquisition.Tests.Flow;

public sealed class SensorPollerTests : IAsyncLifetime
{
    private readonly FlowRig _rig = new();
    private readonly SensorPoller _poller;

    public SensorPollerTests() => _poller = _rig.NewPoller();

    public async ValueTask InitializeAsync() => await _rig.RunAsync(_poller.StartAsync(CancellationToken.None));

    [Fact]
    public async Task Each_sensor_is_read_at_its_own_rate()
    {
        var (start, seen) = (_rig.Bench.Seconds, new HashSet<(string Name, DateTimeOffset? Time)>());

        await _rig.UntilAsync(() =>
        {
            seen.UnionWith(_poller.Latest.Select(reading => (reading.Name, reading.Time)));
            return Count("dP") >= 12 && Count("room") >= 2;
        });

        var seconds = _rig.Bench.Seconds - start;
        Assert.InRange(Count("dP"), 12, seconds + 3);
        Assert.InRange(Count("room"), 2, (seconds / 10) + 3);

        int Count(string name) => seen.Count(one => one.Name == name);
    }

    [Fact]
    public async Task A_dead_sensor_is_retried_and_does_not_stop_the_others()
    {
        _rig.Break("T", SensorFaultKind.Dead);
        await _rig.UntilAsync(() => Reading("T").Status == ReadingStatus.NoAnswer);
        var (died, problem) = (_rig.Clock.GetUtcNow(), Reading("T").Problem);

        await _rig.UntilAsync(() => Reading("dP") is { IsGood: true } reading && reading.Time > died.AddSeconds(3));
        _rig.Bench.Truth = _rig.Bench.Truth with { Faults = [] };
        await _rig.UntilAsync(() => Reading("T").IsGood);

        Assert.StartsWith("the SHT4x at 0x44 on simulated does not answer", problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Readings_that_are_no_longer_renewed_go_stale()
    {
        await _poller.DisposeAsync();

        _rig.Clock.Advance(TimeSpan.FromSeconds(31));

        Assert.All(_poller.Latest, reading => Assert.Equal(ReadingStatus.Stale, reading.Status));
        Assert.Empty(((IAmbient)_poller).Readings);
        Assert.Equal("room is stale", ((IAmbient)_poller).Objection);
    }

    [Fact]
    public async Task A_scan_gets_the_rooms_readings_and_an_objection_while_one_is_out_of_its_band()
    {
        IAmbient ambient = _poller;
        await _rig.UntilAsync(() => ambient.Objection is null);
        Assert.Equal(20, Assert.Contains("simulated room [°C]", ambient.Readings), 0.4);
        Assert.Single(ambient.Readings);

        _rig.Bench.Truth = _rig.Bench.Truth with { RoomTemperature = 26.1, Errors = 0 };
        await _rig.UntilAsync(() => Reading("room") is { IsGood: true, IsOutOfBand: true });

        Assert.Equal("room is 26.1 °C, outside 18 to 24 °C", ambient.Objection);
    }

    [Fact]
    public async Task A_point_is_the_mean_of_readings_taken_after_it_was_asked_for()
    {
        _rig.Bench.Truth = new FlowTruth { Rate = 0.6, Temperature = 23.65, Pressure = 102, Errors = 0 };
        await _rig.UntilAsync(() => Math.Abs(Reading("P").Value - 102) < 0.001 && Reading("dP").Value is > 170 and < 171);

        var capture = _poller.CaptureAsync(["dP"], 0.6, 4, null, CancellationToken.None);
        await _rig.RunAsync(capture);

        // 95 · 0.6 + 315 · 0.6², although the thermal element reads 5.6 % high at this pressure.
        Assert.Equal(170.4, Assert.Single((await capture).Readings).Mean, 0.02);
        Assert.Empty((await capture).Warnings);
    }

    [Fact]
    public async Task A_point_is_not_captured_from_a_bad_reading()
    {
        _rig.Break("dP", SensorFaultKind.Checksum);
        await _rig.UntilAsync(() => Reading("dP").Status == ReadingStatus.BadChecksum);

        var error = await Assert.ThrowsAsync<RigFaultException>(() => _rig.RunAsync(_poller.CaptureAsync(["dP"], 0.4, 4, null, CancellationToken.None)));

        Assert.Equal("The point was not captured, because dP failed its checksum.", error.Message);
    }

    public async ValueTask DisposeAsync()
    {
        await _poller.DisposeAsync();
        _rig.Dispose();
    }

    private SensorReading Reading(string name) => _poller.Select([name])[0];
}
