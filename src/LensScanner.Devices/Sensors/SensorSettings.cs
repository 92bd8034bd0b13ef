using LensScanner.Devices.Rigs;
using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Devices.Sensors;

internal enum SensorDriver
{
    Sdp810,
    Lps22hb,
    Bme280,
    Sht4x,
    Ads1115,
}

/// <summary>What a chip can give.</summary>
internal enum Channel
{
    DifferentialPressure,
    Pressure,
    Temperature,
    Humidity,
    Ain0,
    Ain1,
    Ain2,
    Ain3,
}

/// <summary>One chip on an I²C bus. Times are s.</summary>
internal sealed record SensorSettings
{
    public required SensorDriver Driver { get; init; }

    /// <summary>An I²C bus, such as <c>/dev/i2c-1</c>, or <c>simulated</c>.</summary>
    public required string Port { get; init; }

    /// <summary>The default is the part's usual one.</summary>
    [Between(1, 127)]
    public int? Address { get; init; }

    [Between(0.05, 3600)]
    public double Period { get; init; } = 1;

    /// <summary>The longest wait for one reading.</summary>
    [Between(0.1, 600)]
    public double Timeout { get; init; } = 2;

    /// <summary>Whether it senses the room, so that scans record it, and not the flow in a duct.</summary>
    public bool Ambient { get; init; } = true;

    public required IReadOnlyList<ReadingSettings> Readings { get; init; }

    internal bool IsSimulated => Port.Equals(DeviceSettings.SimulatedPort, StringComparison.OrdinalIgnoreCase);

    internal SensorPart Part => SensorPart.Of(Driver);

    internal int BusAddress => Address ?? Part.Addresses[0];

    internal string Description => FormattableString.Invariant($"{Part.Name} at 0x{BusAddress:X2} on {Port}");
}

/// <summary>One quantity that a chip gives: value = gain · what the chip reads + offset.</summary>
internal sealed record ReadingSettings
{
    /// <summary>A flow model takes the readings that have its inputs' names.</summary>
    public required string Name { get; init; }

    public required Channel Of { get; init; }

    /// <summary>Of the value, for an analog input. The other channels have their own: Pa, kPa, °C and %.</summary>
    public string? Unit { get; init; }

    public double Gain { get; init; } = 1;

    public double Offset { get; init; }

    /// <summary>The standard uncertainty of the value, with the sensor's own calibration.</summary>
    [NotNegative]
    public required double U { get; init; }

    /// <summary>A further standard uncertainty, as a part of the value.</summary>
    [Between(0, 1)]
    public double UScale { get; init; }

    /// <summary>The least and the greatest value that the sensor can truly give, where that is narrower than the chip's.</summary>
    public IReadOnlyList<double>? Range { get; init; }

    /// <summary>A scan waits while the value is not between these two.</summary>
    public IReadOnlyList<double>? Band { get; init; }

    /// <summary>For an SDP810: the name of an absolute pressure with which to correct its thermal element for the air's density.</summary>
    public string? CompensateWith { get; init; }

    internal string ValueUnit => Unit ?? Of switch
    {
        Channel.DifferentialPressure => "Pa",
        Channel.Pressure => "kPa",
        Channel.Temperature => "°C",
        Channel.Humidity => "%",
        _ => "V",
    };
}

/// <summary>How the sensors' readings become a flow, and how long both are kept.</summary>
internal sealed record FlowSettings
{
    public const string SimulatedModel = "simulated";

    /// <summary>A transducer model's file, from the rig file's folder; or <c>simulated</c>. Without one, only the readings are kept.</summary>
    public string? Model { get; init; }

    /// <summary>Seconds between samples.</summary>
    [Between(0.05, 3600)]
    public double Period { get; init; } = 1;

    /// <summary>A signal no farther from zero than this, in its reading's unit, counts as no flow.</summary>
    [Positive]
    public double? Cutoff { get; init; }

    /// <summary>Older samples are deleted. The volume is not.</summary>
    [Between(0.001, 36_500)]
    public double RetentionDays { get; init; } = 7;
}
