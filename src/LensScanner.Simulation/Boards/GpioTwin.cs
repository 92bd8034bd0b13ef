using LensScanner.Devices.Boards;
using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Boards;

/// <summary>The GPIO line of the bench's laser. As on a Raspberry Pi, it keeps its level when it is released.</summary>
internal sealed class GpioTwin : IGpioLine
{
    private readonly VirtualBench _bench;

    public GpioTwin(VirtualBench bench, bool high)
    {
        _bench = bench;
        Set(high);
    }

    public string Chip => "a simulated chip";

    public string? Caution => null;

    public void Set(bool high) => _bench.IsLaserOn = high != _bench.Settings.Laser!.ActiveLow;

    public void Dispose()
    {
    }
}
