using System.Text.Json.Serialization;
using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Devices.Rigs;

/// <summary>How a device is reached.</summary>
internal abstract record DeviceSettings
{
    public const string SimulatedPort = "simulated";

    [JsonPropertyOrder(-2)]
    public required string Driver { get; init; }

    /// <summary>A serial port, <c>tcp://host:port</c> or <c>simulated</c>.</summary>
    [JsonPropertyOrder(-1)]
    public required string Port { get; init; }

    /// <summary>On a daisy chain or an I²C bus.</summary>
    [Between(1, 127)]
    public int? Address { get; init; }

    /// <summary>The default is the controller's factory setting.</summary>
    [Between(300, 4_000_000)]
    public int? Baud { get; init; }

    /// <summary>The longest wait for one reply.</summary>
    [Between(0.01, 600)]
    public double Timeout { get; init; } = 1;

    /// <summary>How long to keep trying to get a lost link back.</summary>
    [Between(0, 3600)]
    public double Reconnect { get; init; } = 10;

    internal bool IsSimulated =>
        Port.Equals(SimulatedPort, StringComparison.OrdinalIgnoreCase)
            || Port.StartsWith(SimulatedPort + ":", StringComparison.OrdinalIgnoreCase);

    /// <summary>What a process must have to itself to use this device. It is the same for every name of one port.</summary>
    internal string ClaimIdentity() => Drivers.Of(this).ClaimIdentity(this);

    /// <summary>
    /// The same for devices that share a controller. A bare <c>simulated</c> names no one port, so there each device has its own
    /// controller, except that GRBL's axes and laser stay together.
    /// </summary>
    internal string ControllerName(Role role) =>
        Port.Equals(SimulatedPort, StringComparison.OrdinalIgnoreCase)
            ? $"{SimulatedPort}:{(Drivers.Find(Driver) is { SharesSimulatedPort: true } ? Driver : role.Key())}"
            : Port;
}

internal sealed record LaserSettings : DeviceSettings
{
    /// <summary>The GPIO line, by the chip's numbering.</summary>
    [Between(0, 1023)]
    public int? Pin { get; init; }

    /// <summary>Whether a low level switches the laser on.</summary>
    public bool ActiveLow { get; init; }
}
