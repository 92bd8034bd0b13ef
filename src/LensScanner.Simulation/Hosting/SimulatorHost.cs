using System.Security.Cryptography;
using System.Text;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Cameras;
using LensScanner.Simulation.Wire;

namespace LensScanner.Simulation.Hosting;

/// <summary>Puts every controller of a virtual bench on a port that any program can open, whatever port its rig file named.</summary>
/// <remarks>Every device must be a serial one or a camera, as <see cref="SimulatedCopy.ForHosting"/> makes them.</remarks>
internal sealed class SimulatorHost : IDisposable
{
    private readonly SimulatedHardware _hardware;
    private readonly Dictionary<Cable, IOutlet> _outlets = [];
    private readonly List<IOutlet> _cameras = [];

    private SimulatorHost(VirtualBench bench, Func<Cable, Role, IOutlet> open, Func<Role, int> cameraPort)
    {
        _hardware = new(bench);
        Settings = bench.Settings;
        try
        {
            foreach (var (role, device) in bench.Settings.Devices)
            {
                if (device is DetectorSettings { Driver: Drivers.Camera } camera)
                {
                    _cameras.Add(new CameraOutlet(new(new(bench, bench.ScreenFor(role)), bench.Time), bench.Time, cameraPort(role)));
                    Settings = Settings.With(role, camera with { Port = _cameras[^1].Port, Latency = ServedCamera.Latency, Format = null, Bits = null });
                    continue;
                }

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
        ? new(bench, (cable, role) => new PtyOutlet(cable, Path.Combine(Directory.CreateDirectory(folder).FullName, role.Key())), role => LastingPort(folder, role))
        : throw new IOException("Ptys need Linux; use TCP ports here.");

    public static SimulatorHost OnLoopback(VirtualBench bench) => new(bench, (cable, _) => new TcpOutlet(cable), cameraPort: _ => 0);

    public void Dispose()
    {
        _hardware.Dispose();
        foreach (var outlet in _outlets.Values.Concat(_cameras))
        {
            outlet.Dispose();
        }
    }

    /// <summary>
    /// The same TCP port for the same folder, so that a camera is found again after a restart, as the links are. It lies below
    /// those that the system hands out.
    /// </summary>
    private static int LastingPort(string folder, Role role) =>
        20_000 + (BitConverter.ToUInt16(SHA256.HashData(Encoding.UTF8.GetBytes(Path.Combine(Path.GetFullPath(folder), role.Key())))) % 10_000);
}
