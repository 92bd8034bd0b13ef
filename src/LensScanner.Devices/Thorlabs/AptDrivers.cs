using System.IO.Ports;
using LensScanner.Devices.Detectors;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Thorlabs;

internal abstract class AptDriver(string name, string kind) : SerialDriver(name, kind, baud: 115_200)
{
    public override Handshake Handshake => Handshake.RequestToSend;

    public override bool IsText => false;

    protected static AptController Controller(RigWiring wiring, Role role, DeviceSettings device) =>
        wiring.Controller(role, device, context => new AptController(context));
}

internal sealed class Kdc101Driver() : AptDriver(Drivers.Kdc101, "KDC101"), IMotorDriver
{
    public bool NeedsScale => true;

    public override KeyProblem? Check(DeviceSettings device) => device is AxisSettings { CountsPerMm: null }
        ? new("countsPerMm", "is missing; Thorlabs actuators have 34304 or 34554.96, and the wrong value makes every radius wrong")
        : null;

    public IMotor CreateMotor(RigWiring wiring, Role role, AxisSettings axis) => new Kdc101(Controller(wiring, role, axis), axis);
}

internal sealed class Kpa101Driver() : AptDriver(Drivers.Kpa101, "KPA101"), IPsdDriver
{
    public IPsd CreatePsd(RigWiring wiring, Role role, DetectorSettings detector) =>
        new Kpa101(Controller(wiring, role, detector), detector.Length);
}
