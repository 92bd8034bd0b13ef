using LensScanner.Devices.Boards;
using LensScanner.Devices.Detectors;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Boards;

/// <summary>A duo-lateral PSD and its four amplifiers, wired to an ADS1115.</summary>
internal sealed class AnalogPsdTwin(VirtualBench bench, VirtualScreen screen)
{
    private PsdSample _light;
    private int _lastInput = 3;
    private (long Since, double Seconds) _unplugged;

    public Ads1115Twin Connect() => new(screen.Settings.Address ?? AnalogPsd.UsualAddress, Volts)
    {
        Lags = () => bench.Faults.Strike(FaultKind.PreviousChannel, screen.Role) is not null,
        IsAbsent = IsUnplugged,
    };

    private bool IsUnplugged()
    {
        if (bench.Faults.Strike(FaultKind.Unplug, screen.Role) is { } fault)
        {
            (_unplugged, _lastInput) = ((bench.Time.GetTimestamp(), fault.Duration), 3);
            return true;
        }

        return bench.Time.GetElapsedTime(_unplugged.Since).TotalSeconds < _unplugged.Seconds;
    }

    private double Volts(int input)
    {
        // The stated noise is that of one position, so the light is drawn once for each sweep of the four inputs.
        _light = input < 2 && _lastInput >= 2 ? screen.Sample() : _light;
        _lastInput = input;
        var settings = screen.Settings;
        var share = 1 + (input % 2 == 0 ? -2 : 2) * (input < 2 ? _light.X : _light.Y) / settings.Length;
        return Math.Min(settings.FullScale, _light.Level * settings.FullScale * share + (settings.DarkVolts?[input] ?? 0));
    }
}
