using LensScanner.Devices.Detectors;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Tracing;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Rigs;

/// <summary>Has each device built by its driver, and gives devices on one port one controller. It opens nothing.</summary>
internal sealed class RigWiring(RigEnvironment environment) : IDisposable
{
    private readonly Dictionary<string, IDisposable> _controllers = [];
    private readonly List<IDisposable> _owned = [];

    public RigEnvironment Environment => environment;

    public ISimulatedHardware Simulator =>
        environment.Simulator ?? throw new InvalidOperationException("A simulated port needs a simulator.");

    public IMotor Motor(Role role, AxisSettings axis) => ((IMotorDriver)Drivers.Of(axis)).CreateMotor(this, role, axis);

    /// <param name="moves">Counts the moves of the rig's axes.</param>
    public IDetector Detector(Role role, DetectorSettings detector, Func<int> moves)
    {
        var driver = Drivers.Of(detector);
        return driver is IPsdDriver psd
            ? new PsdDetector(role, detector, psd.CreatePsd(this, role, detector), moves, environment.Time)
            : ((IDetectorDriver)driver).CreateDetector(this, role, detector);
    }

    public ILaser Laser(LaserSettings laser) => ((ILaserDriver)Drivers.Of(laser)).CreateLaser(this, laser);

    /// <summary>The controller on a device's serial port. It is created for the first device on that port.</summary>
    public T Controller<T>(Role role, DeviceSettings device, Func<LinkContext, T> create)
        where T : IDisposable
    {
        var name = device.ControllerName(role);
        if (!_controllers.TryGetValue(name, out var controller))
        {
            var driver = (SerialDriver)Drivers.Of(device);
            var port = environment.Trace.Around(role.Key(), PortFor(role, device, driver));
            controller = Own(create(new(driver.Kind, port, device, environment.Time, environment.Log)));
            _controllers[name] = controller;
        }

        return (T)controller;
    }

    /// <summary>Has something disposed with the rig.</summary>
    public T Own<T>(T part)
        where T : IDisposable
    {
        _owned.Add(part);
        return part;
    }

    public void Dispose()
    {
        foreach (var part in _owned)
        {
            part.Dispose();
        }

        environment.Simulator?.Dispose();
    }

    private IPort PortFor(Role role, DeviceSettings device, SerialDriver driver)
    {
        if (device.IsSimulated)
        {
            return Simulator.PortFor(role);
        }

        return TcpPort.TryParse(device.Port, out var tcp) ? tcp : new SerialLine(device.Port, device.Baud ?? driver.Baud, driver.Handshake);
    }
}
