using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

internal sealed class GpioDriver() : Driver(Drivers.Gpio), ILaserDriver
{
    public override string? CheckPort(string port) =>
        base.CheckPort(port) ?? (BoardPorts.IsGpio(port) ? null : "must be a GPIO chip, such as /dev/gpiochip0");

    public override KeyProblem? Check(DeviceSettings device) =>
        device is LaserSettings { Pin: null } ? new("pin", "is missing, and a GPIO laser needs it") : null;

    /// <summary>Rigs may share a chip, but not a line.</summary>
    public override string ClaimIdentity(DeviceSettings device) => Invariant($"{base.ClaimIdentity(device)} {((LaserSettings)device).Pin}");

    public ILaser CreateLaser(RigWiring wiring, LaserSettings laser) =>
        new GpioLaser(laser, () => laser.IsSimulated ? wiring.Simulator.GpioForLaser() : BoardPorts.OpenGpio(laser.Port));
}
