using System.Device.I2c;
using LensScanner.Devices.Sensors;
using LensScanner.Simulation.Flow;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Devices.Tests.Sensors;

/// <summary>The real drivers and bindings, on the simulated chips' registers.</summary>
public class SensorTests
{
    // 95 · 0.4 + 315 · 0.4² = 88.4 Pa.
    private static readonly FlowTruth Air = new() { Rate = 0.4, Temperature = 23.65, Pressure = 102, Humidity = 37, Volts = [0, 0, 1.25], Errors = 0 };

    private readonly FakeTimeProvider _clock = new();
    private readonly FlowBench _bench;

    public SensorTests() => _bench = new(Air, _clock, seed: 1);

    [Theory]
    [InlineData("BEEF", 0x92)]
    [InlineData("0000", 0x81)]
    [InlineData("003C", 0x39)]
    [InlineData("313233343536373839", 0xF7)]
    public void The_checksum_is_Sensirions(string bytes, int expected) => Assert.Equal(expected, Sdp810.Checksum(Convert.FromHexString(bytes)));

    [Theory]
    [InlineData("Sdp810", "DifferentialPressure", 88.4, 0.01)]
    [InlineData("Sdp810", "Temperature", 23.65, 0.005)]
    [InlineData("Lps22hb", "Pressure", 102, 0.0001)]
    [InlineData("Lps22hb", "Temperature", 23.65, 0.01)]
    [InlineData("Bme280", "Pressure", 102, 0.001)]
    [InlineData("Bme280", "Temperature", 23.65, 0.01)]
    [InlineData("Bme280", "Humidity", 37, 0.02)]
    [InlineData("Sht4x", "Temperature", 23.65, 0.003)]
    [InlineData("Sht4x", "Humidity", 37, 0.002)]
    [InlineData("Ads1115", "Ain2", 1.25, 0.0002)]
    public async Task Each_chip_reads_the_bench_to_its_resolution(string driver, string channel, double expected, double resolution)
    {
        using var sensor = Open(driver, channel);

        var reading = await ReadAsync(sensor);

        Assert.Equal(ReadingStatus.Good, reading.Status);
        Assert.Equal(expected, reading.Value, resolution);
    }

    [Fact]
    public void The_twins_hold_the_bytes_that_the_data_sheets_give()
    {
        _bench.Truth = Air with { Pressure = 120 };
        Assert.Equal([0x00, 0x00, 0x4B], Registers("Lps22hb", "Pressure", 0x28, 3));

        // Bosch's example: the counts 415148 and 519888 are 100653.27 Pa and 25.0825 °C.
        _bench.Truth = Air with { Pressure = 100.65327, Temperature = 25.0825 };
        var counts = Registers("Bme280", "Pressure", 0xF7, 6).Chunk(3).Select(bytes => (bytes[0] << 12) | (bytes[1] << 4) | (bytes[2] >> 4)).ToList();
        Assert.Equal(415148, counts[0], 1.5);
        Assert.Equal(519888, counts[1], 1.5);

        byte[] Registers(string driver, string channel, byte first, int count)
        {
            var (settings, bytes) = (Settings(driver, channel), new byte[count]);
            var bus = _bench.Connect(settings);
            settings.Part.Open(bus, settings, _clock.Advance)();
            bus.WriteRead([first], bytes);
            return bytes;
        }
    }

    [Fact]
    public async Task An_LPS22HB_gives_the_present_pressure_and_not_the_one_it_held_from_the_last_reading()
    {
        using var sensor = Open("Lps22hb", "Pressure");
        await ReadAsync(sensor);

        _bench.Truth = Air with { Pressure = 110 };

        Assert.Equal(110, (await ReadAsync(sensor)).Value, 0.0001);
    }

    [Fact]
    public async Task An_SDP810_left_measuring_by_an_earlier_process_is_taken_over()
    {
        var settings = Settings("Sdp810", "DifferentialPressure");
        settings.Part.Open(_bench.Connect(settings), settings, _clock.Advance);
        using var sensor = new Sensor(settings, () => _bench.Connect(settings), _clock);

        Assert.Equal(88.4, (await ReadAsync(sensor)).Value, 0.01);
    }

    [Theory]
    [InlineData("Sdp810", "DifferentialPressure", "Checksum", "BadChecksum")]
    [InlineData("Sht4x", "Temperature", "Checksum", "BadChecksum")]
    [InlineData("Sdp810", "DifferentialPressure", "Dead", "NoAnswer")]
    [InlineData("Lps22hb", "Pressure", "Dead", "NoAnswer")]
    [InlineData("Bme280", "Pressure", "Dead", "NoAnswer")]
    [InlineData("Sht4x", "Humidity", "Dead", "NoAnswer")]
    [InlineData("Ads1115", "Ain2", "Dead", "NoAnswer")]
    [InlineData("Lps22hb", "Pressure", "Reset", "NoAnswer")]
    [InlineData("Bme280", "Pressure", "Reset", "NoAnswer")]
    public async Task A_fault_marks_the_reading_and_the_sensor_recovers(string driver, string channel, string fault, string status)
    {
        using var sensor = Open(driver, channel);
        var before = await ReadAsync(sensor);

        _bench.Truth = Air with { Faults = [new() { Reading = "x", Kind = Enum.Parse<SensorFaultKind>(fault) }] };
        var during = await ReadAsync(sensor);
        _bench.Truth = Air;
        var after = await ReadAsync(sensor);

        Assert.Equal((Enum.Parse<ReadingStatus>(status), double.NaN), (during.Status, during.Value));
        Assert.Equal((ReadingStatus.Good, before.Value), (after.Status, after.Value));
    }

    [Theory]
    [InlineData("Bme280", "Pressure", "OutOfRange")]
    [InlineData("Lps22hb", "Pressure", "Good")]
    [InlineData("Sdp810", "DifferentialPressure", "OutOfRange")]
    [InlineData("Ads1115", "Ain0", "OutOfRange")]
    public async Task A_value_beyond_the_parts_range_is_marked(string driver, string channel, string status)
    {
        _bench.Truth = Air with { Pressure = 115, Rate = 1.5, Volts = [4.5] };
        using var sensor = Open(driver, channel);

        Assert.Equal(Enum.Parse<ReadingStatus>(status), (await ReadAsync(sensor)).Status);
    }

    [Fact]
    public async Task An_analog_input_is_scaled_and_held_to_its_own_range()
    {
        var settings = Settings("Ads1115", "Ain2");
        settings = settings with { Readings = [settings.Readings[0] with { Unit = "kPa", Gain = 50, Offset = -25, Range = [0, 200] }] };
        using var sensor = new Sensor(settings, () => _bench.Connect(settings), _clock);

        Assert.Equal(37.5, (await ReadAsync(sensor)).Value, 0.01);
        _bench.Truth = Air with { Volts = [] };
        Assert.Equal(ReadingStatus.OutOfRange, (await ReadAsync(sensor)).Status);
    }

    [Fact]
    public async Task A_stuck_bus_times_out_and_is_not_opened_twice()
    {
        using var release = new ManualResetEventSlim();
        var (settings, opened) = (Settings("Sht4x", "Temperature") with { Timeout = 0.1 }, 0);
        using var sensor = new Sensor(settings, Stuck, _clock);

        var (first, second) = (await ReadAsync(sensor), await ReadAsync(sensor));
        release.Set();

        Assert.All([first, second], reading => Assert.Contains("the bus is stuck", reading.Problem));
        Assert.InRange(opened, 0, 1);

        I2cDevice Stuck()
        {
            Interlocked.Increment(ref opened);
            release.Wait();
            return _bench.Connect(settings);
        }
    }

    private static SensorSettings Settings(string driver, string channel) => new()
    {
        Driver = Enum.Parse<SensorDriver>(driver),
        Port = "simulated",
        Ambient = false,
        Timeout = 600,
        Readings = [new() { Name = "x", Of = Enum.Parse<Channel>(channel), U = 0 }],
    };

    private Sensor Open(string driver, string channel)
    {
        var settings = Settings(driver, channel);
        return new Sensor(settings, () => _bench.Connect(settings), _clock);
    }

    private async Task<SensorReading> ReadAsync(Sensor sensor)
    {
        var reading = sensor.ReadAsync(CancellationToken.None);
        while (await Task.WhenAny(reading, Task.Delay(1)) != reading)
        {
            _clock.Advance(TimeSpan.FromMilliseconds(10));
        }

        return Assert.Single(await reading);
    }
}
