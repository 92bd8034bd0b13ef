using LensScanner.Devices.Boards;
using LensScanner.Devices.Detectors;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Boards;

/// <summary>A duo-lateral PSD and its four amplifiers, wired to an ADS1115.</summary>
internal sealed class AnalogPsdTwin(VirtualBench bench, VirtualScreen screen)
{
    private PsdSample light;
    private int lastInput = 3;
    private (long Since, double Seconds) unplugged;

    public Ads1115Twin Connect() => new(screen.Settings.Address ?? AnalogPsd.UsualAddress, Volts)
    {
        Lags = () => bench.Faults.Strike(FaultKind.PreviousChannel, screen.Role) is not null,
        IsAbsent = IsUnplugged,
    };

    private bool IsUnplugged()
    {
        if (bench.Faults.Strike(FaultKind.Unplug, screen.Role) is { } fault)
        {
            (unplugged, lastInput) = ((bench.Time.GetTimestamp(), fault.Duration), 3);
            return true;
        }

        return bench.Time.GetElapsedTime(unplugged.Since).TotalSeconds < unplugged.Seconds;
    }

    private double Volts(int input)
    {
        // The stated noise is that of one position, so the light is drawn once for each sweep of the four inputs.
        light = input < 2 && lastInput >= 2 ? screen.Sample() : light;
        lastInput = input;
        var settings = screen.Settings;
        var share = 1 + (input % 2 == 0 ? -2 : 2) * (input < 2 ? light.X : light.Y) / settings.Length;
        return Math.Min(settings.FullScale, light.Level * settings.FullScale * share + (settings.DarkVolts?[input] ?? 0));
    }
}
