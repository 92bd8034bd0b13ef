using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Grbl;

internal sealed class GrblDriver() : SerialDriver(Drivers.Grbl, "GRBL controller", baud: 115_200), IMotorDriver, ILaserDriver
{
    public override string SharingKey => "axis";

    public override bool SharesSimulatedPort => true;

    public override KeyProblem? Check(DeviceSettings device) => device switch
    {
        AxisSettings { Axis: not (null or "X" or "Y" or "Z" or "A" or "B" or "C") } => new("axis", "must be X, Y, Z, A, B or C"),
        LaserSettings { ActiveLow: true } => new("activeLow", "does not apply, because GRBL's firmware sets the level"),
        _ => null,
    };

    public override (int Address, string? Axis) PlaceOnPort(DeviceSettings device) => (0, (device as AxisSettings)?.Axis ?? "X");

    public IMotor CreateMotor(RigWiring wiring, Role role, AxisSettings axis) => new GrblMotor(Controller(wiring, role, axis), axis);

    public ILaser CreateLaser(RigWiring wiring, LaserSettings laser) => new GrblLaser(Controller(wiring, Role.Laser, laser));

    private static GrblController Controller(RigWiring wiring, Role role, DeviceSettings device) =>
        wiring.Controller(role, device, context => new GrblController(context));
}
