using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Simulation.Flow;

/// <summary>How the simulated air really is: the <c>flow</c> part of a rig file's <c>simulation</c> section.</summary>
internal sealed record FlowTruth
{
    /// <summary>The mean flow in the duct, in m³/s.</summary>
    [Between(-10, 10)]
    public double Rate { get; init; } = 0.45;

    /// <summary>The amplitude of a sine about that mean, in m³/s.</summary>
    [Between(0, 10)]
    public double Swing { get; init; }

    /// <summary>Of that sine, in s.</summary>
    [Positive]
    public double SwingPeriod { get; init; } = 60;

    /// <summary>In the duct, in °C.</summary>
    [Between(-100, 200)]
    public double Temperature { get; init; } = 23;

    /// <summary>In the duct, in kPa.</summary>
    [Between(1, 200)]
    public double Pressure { get; init; } = 104;

    /// <summary>In °C. The default is the bench's.</summary>
    [Between(-100, 200)]
    public double? RoomTemperature { get; init; }

    [Between(1, 200)]
    public double RoomPressure { get; init; } = 101.3;

    /// <summary>In %, in the room and the duct alike.</summary>
    [Between(0, 100)]
    public double Humidity { get; init; } = 45;

    /// <summary>At an ADS1115's inputs, from AIN0 on.</summary>
    public IReadOnlyList<double> Volts { get; init; } = [];

    /// <summary>The sensors' errors, in units of their stated uncertainties. Half of the variance is fixed, and half is noise.</summary>
    [Between(0, 100)]
    public double Errors { get; init; } = 1;

    public IReadOnlyList<SensorFault> Faults { get; init; } = [];
}

internal enum SensorFaultKind
{
    /// <summary>Nothing acknowledges. The chip comes back as if just powered.</summary>
    Dead,

    /// <summary>A bit is flipped in each word, on the chips that have a checksum.</summary>
    Checksum,

    /// <summary>The chip answers, but has forgotten its settings.</summary>
    Reset,
}

/// <summary>A fault of the chip that gives a reading. Times are s from the start.</summary>
internal sealed record SensorFault
{
    public required string Reading { get; init; }

    public required SensorFaultKind Kind { get; init; }

    [NotNegative]
    public double From { get; init; }

    [NotNegative]
    public double? To { get; init; }
}
