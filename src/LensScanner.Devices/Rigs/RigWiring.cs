using System.IO.Ports;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Detectors;
using LensScanner.Devices.Grbl;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Newport;
using LensScanner.Devices.Thorlabs;
using LensScanner.Devices.Wire;
using LensScanner.Devices.Zaber;

namespace LensScanner.Devices.Rigs;

/// <summary>Picks the driver for each device, and gives devices on one port one controller. It opens nothing.</summary>
internal sealed class RigWiring(RigEnvironment environment) : IDisposable
{
    private readonly Dictionary<string, IDisposable> _controllers = [];

    private ISimulatedHardware Simulator =>
        environment.Simulator ?? throw new InvalidOperationException("A simulated port needs a simulator.");

    public IMotor Motor(Role role, AxisSettings axis) => axis.Driver switch
    {
        Drivers.Grbl => new GrblMotor(Grbl(role, axis), axis),
        Drivers.Zaber => new ZaberMotor(Shared(role, axis, "Zaber device", 115_200, context => new ZaberController(context)), axis),
        Drivers.Smc100 => new NewportMotor(Newport(role, axis, "SMC100", 57_600), axis),
        Drivers.ConexCc => new NewportMotor(Newport(role, axis, "CONEX-CC", 921_600), axis),
        Drivers.Kdc101 => new Kdc101(Apt(role, axis, "KDC101"), axis),
        _ => throw NoDriver(role, axis),
    };

    public IDetector Detector(Role role, DetectorSettings detector, Func<int> moves) => detector.Driver == Drivers.Camera
        ? environment.Camera?.Invoke(role, detector) ?? throw NoDriver(role, detector)
        : new PsdDetector(role, detector, Psd(role, detector), moves, environment.Time);

    public ILaser Laser(LaserSettings laser) => laser.Driver switch
    {
        Drivers.Grbl => new GrblLaser(Grbl(Role.Laser, laser)),
        Drivers.Gpio => new GpioLaser(laser, () => laser.IsSimulated ? Simulator.GpioForLaser() : BoardPorts.OpenGpio(laser.Port)),
        _ => throw NoDriver(Role.Laser, laser),
    };

    public void Dispose()
    {
        foreach (var controller in _controllers.Values)
        {
            controller.Dispose();
        }

        environment.Simulator?.Dispose();
    }

    private static RigFileException NoDriver(Role role, DeviceSettings device) =>
        new($"The driver \"{device.Driver}\" is not available for the {role.InWords()}.");

    private IPsd Psd(Role role, DetectorSettings detector) => detector.Driver switch
    {
        Drivers.ConexPsd => new ConexPsd(Newport(role, detector, "CONEX-PSD", 921_600), detector.Address ?? 1),
        Drivers.Kpa101 => new Kpa101(Apt(role, detector, "KPA101"), detector.Length),
        Drivers.Ads1115 => Analog(role, detector),
        _ => throw NoDriver(role, detector),
    };

    private AnalogPsd Analog(Role role, DetectorSettings detector)
    {
        var psd = new AnalogPsd(
            detector,
            () => detector.IsSimulated
                ? Simulator.I2cFor(role)
                : BoardPorts.OpenI2c(detector.Port, detector.Address ?? AnalogPsd.UsualAddress),
            new(detector, environment.Time, environment.Log));

        // Chips on one bus share nothing here, so each is kept under its role.
        _controllers[role.Key()] = psd;
        return psd;
    }

    private NewportController Newport(Role role, DeviceSettings device, string model, int baud) =>
        Shared(role, device, model, baud, context => new NewportController(context));

    private AptController Apt(Role role, DeviceSettings device, string model) =>
        Shared(role, device, model, 115_200, context => new AptController(context));

    private GrblController Grbl(Role role, DeviceSettings device) =>
        Shared(role, device, "GRBL controller", 115_200, context => new GrblController(context));

    private T Shared<T>(Role role, DeviceSettings device, string kind, int baud, Func<LinkContext, T> create)
        where T : IDisposable
    {
        var name = device.ControllerName(role);
        if (!_controllers.TryGetValue(name, out var controller))
        {
            var handshake = device.Driver is Drivers.Kdc101 or Drivers.Kpa101 ? Handshake.RequestToSend : Handshake.None;
            var port = device.IsSimulated ? Simulator.PortFor(role)
                : TcpPort.TryParse(device.Port, out var tcp) ? tcp
                : (IPort)new SerialLine(device.Port, device.Baud ?? baud, handshake);
            _controllers[name] = controller = create(new(kind, port, device, environment.Time, environment.Log));
        }

        return (T)controller;
    }
}
