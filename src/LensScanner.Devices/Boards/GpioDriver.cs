using LensScanner.Devices.Rigs;
using LensScanner.Devices.Tracing;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

internal sealed class GpioDriver() : Driver(Drivers.Gpio), ILaserDriver
{
    public override string? CheckPort(string port) =>
        base.CheckPort(port) ?? (GpioChip.IsPort(port) ? null : "must be a GPIO chip, such as /dev/gpiochip0 or label:pinctrl-rp1");

    public override KeyProblem? Check(DeviceSettings device) =>
        device is LaserSettings { Pin: null } ? new("pin", "is missing, and a GPIO laser needs it") : null;

    /// <summary>Rigs may share a chip, but not a line.</summary>
    public override string ClaimIdentity(DeviceSettings device)
    {
        var chip = GpioChip.LabelIn(device.Port) is { } label
            ? GpioChip.Present().Find(chip => chip.Label == label)?.Path ?? device.Port
            : base.ClaimIdentity(device);
        return Invariant($"{chip} {((LaserSettings)device).Pin}");
    }

    public ILaser CreateLaser(RigWiring wiring, LaserSettings laser)
    {
        return new GpioLaser(laser, high => wiring.Environment.Trace.ClaimLine(Role.Laser.Key(), high, () => Claim(high)));

        IGpioLine Claim(bool high) =>
            laser.IsSimulated ? wiring.Simulator.ClaimLaserLine(high) : KernelGpioLine.Claim(laser.Port, laser.Pin!.Value, high);
    }
}
