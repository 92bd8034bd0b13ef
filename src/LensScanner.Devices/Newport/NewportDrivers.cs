using LensScanner.Devices.Detectors;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Newport;

internal abstract class NewportDriver(string name, string kind, int baud) : SerialDriver(name, kind, baud)
{
    public override KeyProblem? Check(DeviceSettings device) => device.Address > 31 ? new("address", "must be from 1 to 31") : null;

    protected static NewportController Controller(RigWiring wiring, Role role, DeviceSettings device) =>
        wiring.Controller(role, device, context => new NewportController(context));
}

internal sealed class NewportMotorDriver(string name, string kind, int baud) : NewportDriver(name, kind, baud), IMotorDriver
{
    public static NewportMotorDriver Smc100 { get; } = new(Drivers.Smc100, "SMC100", baud: 57_600);

    public static NewportMotorDriver ConexCc { get; } = new(Drivers.ConexCc, "CONEX-CC", baud: 921_600);

    public override string SharingKey => "address";

    /// <summary>Behind a serial device server the two controllers differ only in name.</summary>
    public override string NameFor(DeviceIdentity identity) =>
        identity.Description.Contains("CONEX", StringComparison.Ordinal) ? Drivers.ConexCc : Name;

    public IMotor CreateMotor(RigWiring wiring, Role role, AxisSettings axis) => new NewportMotor(Controller(wiring, role, axis), axis);
}

internal sealed class ConexPsdDriver() : NewportDriver(Drivers.ConexPsd, "CONEX-PSD", baud: 921_600), IPsdDriver
{
    public IPsd CreatePsd(RigWiring wiring, Role role, DetectorSettings detector) =>
        new ConexPsd(Controller(wiring, role, detector), detector.Address ?? 1);
}
