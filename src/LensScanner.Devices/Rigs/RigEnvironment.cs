using System.Device.I2c;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Tracing;
using LensScanner.Devices.Wire;
using Serilog;

namespace LensScanner.Devices.Rigs;

/// <summary>What a rig is built from, besides its settings.</summary>
internal sealed record RigEnvironment(TimeProvider Time, ILogger Log)
{
    /// <summary>Stands in for every port named <c>simulated</c>.</summary>
    public ISimulatedHardware? Simulator { get; init; }

    /// <summary>Records all traffic with the rig's serial, TCP, I²C and GPIO devices. Its owner disposes it.</summary>
    public WireTrace? Trace { get; init; }

    /// <summary>
    /// Builds the detector for the driver <c>camera</c>, whose spot finding lives above this project. If the result is an
    /// <see cref="IDevice"/> the rig connects it, and if it is disposable the rig disposes it.
    /// </summary>
    public Func<Role, DetectorSettings, IDetector>? Camera { get; init; }
}

internal interface ISimulatedHardware : IDisposable
{
    IPort PortFor(Role role);

    I2cDevice I2cFor(Role role);

    /// <param name="high">The level that the line has from the moment it is claimed.</param>
    IGpioLine ClaimLaserLine(bool high);
}
