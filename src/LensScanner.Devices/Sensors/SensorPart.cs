using System.Device.I2c;

namespace LensScanner.Devices.Sensors;

/// <summary>What a chip gave for one channel, in the channel's own unit.</summary>
/// <param name="Value">Null if it failed its checksum.</param>
/// <param name="IsClipped">Whether it stood at the end of the chip's scale.</param>
/// <param name="Change">Since a reading just before, if one was taken.</param>
internal readonly record struct ChipValue(double? Value, bool IsClipped = false, double Change = 0);

/// <summary>Takes one measurement. It blocks, as the bindings do, and throws what they throw.</summary>
internal delegate Dictionary<Channel, ChipValue> ReadChip();

/// <summary>Checks and sets up the chip on a bus, which the caller keeps and disposes.</summary>
/// <param name="wait">Lets time pass on the caller's clock.</param>
internal delegate ReadChip OpenChip(I2cDevice bus, SensorSettings settings, Action<TimeSpan> wait);

/// <summary>A supported part.</summary>
/// <param name="Addresses">The usual one first.</param>
/// <param name="Ranges">For each channel, the range in which its data sheet lets it be used.</param>
internal sealed record SensorPart(string Name, int[] Addresses, Dictionary<Channel, (double Min, double Max)> Ranges, OpenChip Open)
{
    private static readonly SensorPart[] Parts =
    [
        new("SDP810", [0x25, 0x26], new() { [Channel.DifferentialPressure] = (-500, 500), [Channel.Temperature] = (-40, 85) }, Sdp810.Open),
        new("LPS22HB", [0x5C, 0x5D], new() { [Channel.Pressure] = (26, 126), [Channel.Temperature] = (-40, 85) }, BoundChips.OpenLps22hb),
        new(
            "BME280",
            [0x77, 0x76],
            new() { [Channel.Pressure] = (30, 110), [Channel.Temperature] = (-40, 85), [Channel.Humidity] = (0, 100) },
            BoundChips.OpenBme280),
        new("SHT4x", [0x44, 0x45, 0x46], new() { [Channel.Temperature] = (-40, 125), [Channel.Humidity] = (0, 100) }, BoundChips.OpenSht4x),
        new(
            "ADS1115",
            [0x48, 0x49, 0x4A, 0x4B],
            new[] { Channel.Ain0, Channel.Ain1, Channel.Ain2, Channel.Ain3 }.ToDictionary(input => input, _ => (-0.3, 4.096)),
            BoundChips.OpenAds1115),
    ];

    public static SensorPart Of(SensorDriver driver) => Parts[(int)driver];
}
