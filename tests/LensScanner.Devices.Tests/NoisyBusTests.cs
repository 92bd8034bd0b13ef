using System.Device.I2c;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using Serilog.Core;

namespace LensScanner.Devices.Tests;

/// <summary>Any bytes on an I²C bus give a number or a marked reading, and never an exception.</summary>
public sealed class NoisyBusTests
{
    public static TheoryData<string> Chips => [.. Enum.GetNames<SensorDriver>()];

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task From_a_sensor(string chip)
    {
        var driver = Enum.Parse<SensorDriver>(chip);
        var settings = new SensorSettings
        {
            Driver = driver,
            Port = "simulated",
            Readings = [.. SensorPart.Of(driver).Ranges.Keys.Select(channel => new ReadingSettings { Name = $"{channel}", Of = channel, U = 0 })],
        };
        for (var seed = 0; seed < 40; seed++)
        {
            using var sensor = new Sensor(settings, () => new NoisyBus(new(seed)), TimeProvider.System);

            Assert.All(await sensor.ReadAsync(default), one => Assert.True(one.IsGood ? double.IsFinite(one.Value) : one.Problem is not null));
        }
    }

    [Fact]
    public async Task From_an_analog_psd()
    {
        var settings = new DetectorSettings { Driver = Drivers.Ads1115, Port = "simulated", Timeout = 60 };
        using var psd = new AnalogPsd(settings, () => new NoisyBus(new(1)), new(settings, TimeProvider.System, Logger.None));
        for (var sample = 0; sample < 1000; sample++)
        {
            var reading = (await psd.SampleAsync(default)).ToReading(settings);

            Assert.True(reading.State != SpotState.Good || Math.Abs(reading.X) <= 3.5);
        }
    }

    /// <summary>Half the time it gives a chip's id where that is asked for, so that a driver gets as far as the data.</summary>
    private sealed class NoisyBus(Random random) : I2cDevice
    {
        private int _register;

        public override I2cConnectionSettings ConnectionSettings { get; } = new(1, 0x48);

        public override void Read(Span<byte> buffer)
        {
            random.NextBytes(buffer);
            if (buffer.Length == 1 && _register is 0xD0 or 0x0F or 0x8F && random.Next(2) == 0)
            {
                buffer[0] = _register == 0xD0 ? (byte)0x60 : (byte)0xB1;
            }
        }

        public override void Write(ReadOnlySpan<byte> buffer) => _register = buffer.IsEmpty ? _register : buffer[0];

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }
}
