using System.IO.Ports;
using LensScanner.Devices.Detectors;
using LensScanner.Devices.Grbl;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Newport;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Rigs;

/// <summary>Picks the driver for each device, and gives devices on one port one controller. It opens nothing.</summary>
internal sealed class RigWiring(RigEnvironment environment) : IDisposable
{
    private readonly Dictionary<string, IDisposable> controllers = [];

    public IMotor Motor(Role role, AxisSettings axis) => axis.Driver switch
    {
        Drivers.Grbl => new GrblMotor(Grbl(role, axis), axis),
        _ => throw NoDriver(role, axis),
    };

    public IDetector Detector(Role role, DetectorSettings detector, Func<int> moves) => detector.Driver == Drivers.Camera
        ? environment.Camera?.Invoke(role, detector) ?? throw NoDriver(role, detector)
        : new PsdDetector(role, detector, Psd(role, detector), moves, environment.Time);

    public ILaser Laser(LaserSettings laser) => laser.Driver switch
    {
        Drivers.Grbl => new GrblLaser(Grbl(Role.Laser, laser)),
        _ => throw NoDriver(Role.Laser, laser),
    };

    public void Dispose()
    {
        foreach (var controller in controllers.Values)
        {
            controller.Dispose();
        }

        environment.Simulator?.Dispose();
    }

    private static RigFileException NoDriver(Role role, DeviceSettings device) =>
        new($"The driver \"{device.Driver}\" is not available for the {role.InWords()}.");

    private ConexPsd Psd(Role role, DetectorSettings detector) => detector.Driver switch
    {
        Drivers.ConexPsd => new ConexPsd(
            Shared(role, detector, "CONEX-PSD", 921_600, Handshake.None, context => new NewportController(context)), detector.Address ?? 1),
        _ => throw NoDriver(role, detector),
    };

    private GrblController Grbl(Role role, DeviceSettings device) =>
        Shared(role, device, "GRBL controller", 115_200, Handshake.None, context => new GrblController(context));

    private T Shared<T>(Role role, DeviceSettings device, string kind, int baud, Handshake handshake, Func<LinkContext, T> create)
        where T : IDisposable
    {
        var name = device.ControllerName(role);
        if (!controllers.TryGetValue(name, out var controller))
        {
            var port = device.IsSimulated ? Simulator.PortFor(role)
                : TcpPort.TryParse(device.Port, out var tcp) ? tcp
                : (IPort)new SerialLine(device.Port, device.Baud ?? baud, handshake);
            controllers[name] = controller = create(new(kind, port, device, environment.Time, environment.Log));
        }

        return (T)controller;
    }

    private ISimulatedHardware Simulator => environment.Simulator ?? throw new InvalidOperationException("A simulated port needs a simulator.");
}
