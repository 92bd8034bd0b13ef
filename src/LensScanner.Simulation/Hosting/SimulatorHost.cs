using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Wire;

namespace LensScanner.Simulation.Hosting;

/// <summary>Puts every controller of a virtual bench on a port that any program can open, whatever port its rig file named.</summary>
/// <remarks>Every device must be a serial one, as <see cref="SimulatedCopy.ForHosting"/> makes them.</remarks>
internal sealed class SimulatorHost : IDisposable
{
    private readonly SimulatedHardware _hardware;
    private readonly Dictionary<Cable, IOutlet> _outlets = [];

    private SimulatorHost(VirtualBench bench, Func<Cable, Role, IOutlet> open)
    {
        (_hardware, Settings) = (new(bench), bench.Settings);
        try
        {
            foreach (var (role, device) in bench.Settings.Devices)
            {
                var cable = _hardware.CableFor(role);
                var outlet = _outlets.GetValueOrDefault(cable) ?? (_outlets[cable] = open(cable, role));
                Settings = Settings.With(role, device with { Port = outlet.Port });
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static bool HasPtys => Pty.IsSupported;

    /// <summary>The bench's settings, with the ports at which its devices now are.</summary>
    public RigSettings Settings { get; }

    /// <param name="folder">Where to put a symbolic link for each controller, named after its first device.</param>
    /// <exception cref="IOException">A pty or a link cannot be made.</exception>
    public static SimulatorHost OnPtys(VirtualBench bench, string folder) => HasPtys
        ? new(bench, (cable, role) => new PtyOutlet(cable, Path.Combine(Directory.CreateDirectory(folder).FullName, role.Key())))
        : throw new IOException("Ptys need Linux; use TCP ports here.");

    public static SimulatorHost OnLoopback(VirtualBench bench) => new(bench, (cable, _) => new TcpOutlet(cable));

    public void Dispose()
    {
        _hardware.Dispose();
        foreach (var outlet in _outlets.Values)
        {
            outlet.Dispose();
        }
    }
}
