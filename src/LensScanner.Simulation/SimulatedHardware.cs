using System.Collections.Concurrent;
using System.Device.I2c;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Boards;
using LensScanner.Simulation.Twins;
using LensScanner.Simulation.Wire;

namespace LensScanner.Simulation;

/// <summary>The controllers on a virtual bench, each made when it is first asked for.</summary>
internal sealed class SimulatedHardware(VirtualBench bench) : ISimulatedHardware
{
    private readonly Dictionary<string, Cable> _cables = [];
    private readonly ConcurrentDictionary<Role, AnalogPsdTwin> _analogPsds = [];

    public IPort PortFor(Role role) => new InProcessPort(bench.Settings.DeviceFor(role)!.Port, CableFor(role));

    public I2cDevice I2cFor(Role role) => _analogPsds.GetOrAdd(role, _ => new(bench, bench.ScreenFor(role))).Connect();

    public IGpioLine ClaimLaserLine(bool high) => new GpioTwin(bench, high);

    /// <summary>The serial line to the controller of this device.</summary>
    public Cable CableFor(Role role)
    {
        var device = bench.Settings.DeviceFor(role)!;
        var name = device.ControllerName(role);
        if (!_cables.TryGetValue(name, out var cable))
        {
            Role[] roles =
                [.. bench.Settings.Devices.Where(other => other.Settings.ControllerName(other.Role) == name).Select(other => other.Role)];
            _cables[name] = cable = new(bench, TwinOfAttribute.Create(device.Driver, new(bench, roles)), roles);
        }

        return cable;
    }

    public void Dispose()
    {
        foreach (var cable in _cables.Values)
        {
            cable.Dispose();
        }
    }
}
