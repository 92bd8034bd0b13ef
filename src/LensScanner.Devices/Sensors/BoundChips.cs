using System.Device.I2c;
using Iot.Device.Ads1115;
using Iot.Device.Bmxx80;
using Iot.Device.Lps22hb;
using Iot.Device.Sht4x;

namespace LensScanner.Devices.Sensors;

/// <summary>
/// The chips that Iot.Device.Bindings drives. A binding owns nothing but its bus, which the caller disposes; disposing the
/// ADS1115's would start one more conversion and throw if the chip is gone.
/// </summary>
internal static class BoundChips
{
    private const byte Lps22hbControl = 0x10;
    private const byte Bme280Control = 0xF4;
    private const double VoltsPerCount = 4.096 / 32768;

    private static readonly byte[] Bme280Reset = [0xE0, 0xB6];

    /// <summary>The chip needs 2 ms after a reset, which its binding does not give it; a timer may be a tick early.</summary>
    private static readonly TimeSpan Bme280StartUp = TimeSpan.FromMilliseconds(10);

    public static ReadChip OpenLps22hb(I2cDevice bus, SensorSettings settings, Action<TimeSpan> wait)
    {
        var chip = new Lps22hb(bus, OutputRate.DataRate25Hz, LowPassFilter.Disable);

        // The registers are empty until the first conversion, 40 ms on.
        wait(TimeSpan.FromMilliseconds(60));
        return () =>
        {
            // The binding sets block update, with which the chip holds its results until the pressure's high byte is read. So that is last.
            if (!chip.TryReadTemperature(out var temperature) || !chip.TryReadPressure(out var pressure))
            {
                throw new IOException("a transfer failed");
            }

            RequireRunning(bus, Lps22hbControl, rateBits: 0x70);
            return new() { [Channel.Pressure] = new(pressure.Kilopascals), [Channel.Temperature] = new(temperature.DegreesCelsius) };
        };
    }

    public static ReadChip OpenBme280(I2cDevice bus, SensorSettings settings, Action<TimeSpan> wait)
    {
        var chip = new Bme280(new PausingBus(bus, Bme280Reset, () => wait(Bme280StartUp)));
        return () =>
        {
            var result = chip.Read();
            RequireRunning(bus, Bme280Control, rateBits: 0xFC);
            return new()
            {
                [Channel.Pressure] = new(result.Pressure?.Kilopascals),
                [Channel.Temperature] = new(result.Temperature?.DegreesCelsius),
                [Channel.Humidity] = new(result.Humidity?.Percent),
            };
        };
    }

    public static ReadChip OpenSht4x(I2cDevice bus, SensorSettings settings, Action<TimeSpan> wait)
    {
        var chip = new Sht4x(bus);
        return () =>
        {
            var (humidity, temperature) = chip.ReadHumidityAndTemperature();
            return new() { [Channel.Temperature] = new(temperature?.DegreesCelsius), [Channel.Humidity] = new(humidity?.Percent) };
        };
    }

    public static ReadChip OpenAds1115(I2cDevice bus, SensorSettings settings, Action<TimeSpan> wait)
    {
        var chip = new Ads1115(bus, InputMultiplexer.AIN0, MeasuringRange.FS4096, DataRate.SPS128, DeviceMode.PowerDown);
        InputMultiplexer[] inputs = [InputMultiplexer.AIN0, InputMultiplexer.AIN1, InputMultiplexer.AIN2, InputMultiplexer.AIN3];
        return () => settings.Readings.Select(reading => reading.Of).Distinct().ToDictionary(channel => channel, channel =>
        {
            // The first result after a change of input can be the previous input's.
            chip.ReadRaw(inputs[channel - Channel.Ain0]);
            var counts = chip.ReadRaw(inputs[channel - Channel.Ain0]);
            return new ChipValue(counts * VoltsPerCount, counts is short.MaxValue or short.MinValue);
        });
    }

    /// <summary>After a dip in its supply a chip stops converting but still answers, and its binding passes on what it finds.</summary>
    private static void RequireRunning(I2cDevice bus, byte control, int rateBits)
    {
        bus.WriteByte(control);
        if ((bus.ReadByte() & rateBits) == 0)
        {
            throw new IOException("it has been reset");
        }
    }
}
