using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Zaber;

internal sealed class ZaberDriver() : SerialDriver(Drivers.Zaber, "Zaber device", baud: 115_200), IMotorDriver
{
    public override string SharingKey => "address";

    public bool NeedsScale => true;

    public override KeyProblem? Check(DeviceSettings device) => device switch
    {
        AxisSettings { Axis: not (null or [>= '1' and <= '9']) } => new("axis", "must be a number from 1 to 9"),
        AxisSettings { CountsPerMm: null } => new("countsPerMm", "is missing, and a Zaber stage counts in microsteps"),
        { Address: > 99 } => new("address", "must be from 1 to 99"),
        _ => null,
    };

    public override (int Address, string? Axis) PlaceOnPort(DeviceSettings device) =>
        (device.Address ?? 1, (device as AxisSettings)?.Axis ?? "1");

    public IMotor CreateMotor(RigWiring wiring, Role role, AxisSettings axis) =>
        new ZaberMotor(wiring.Controller(role, axis, context => new ZaberController(context)), axis);
}
