using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Twins;

/// <summary>The parts of the virtual bench that one controller is wired to.</summary>
/// <param name="Roles">The devices on its port.</param>
internal sealed record TwinSite(VirtualBench Bench, IReadOnlyList<Role> Roles)
{
    public IReadOnlyList<Slide> Slides { get; } = [.. Roles.Where(role => Bench.Settings.DeviceFor(role) is AxisSettings).Select(Bench.SlideFor)];

    /// <summary>What a detector looks at.</summary>
    public VirtualScreen Screen => Bench.ScreenFor(Roles[0]);

    /// <summary>Does nothing unless the laser is on this port.</summary>
    public void SwitchLaser(bool on)
    {
        if (Roles.Contains(Role.Laser))
        {
            Bench.IsLaserOn = on;
        }
    }
}
