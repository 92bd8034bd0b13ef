using System.Device.Gpio;
using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

/// <summary>A laser on a GPIO line. The line floats once the process ends, so it needs a resistor that pulls it to off.</summary>
internal sealed class GpioLaser(LaserSettings settings, Func<GpioController> open) : ILaser, IDevice, IDisposable
{
    private readonly int _pin = settings.Pin ?? throw new ArgumentException("A GPIO laser needs its pin.", nameof(settings));
    private readonly Lock _sync = new();
    private GpioController? _chip;
    private volatile bool _wasClaimed;

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        Use(_ => { });
        return Task.FromResult(new DeviceIdentity(Invariant($"GPIO line {_pin} of {settings.Port}")));
    }

    public Task SwitchAsync(bool on, CancellationToken cancellation)
    {
        if (on || _wasClaimed)
        {
            Use(opened => opened.Write(_pin, LevelFor(on)));
        }

        return Task.CompletedTask;
    }

    public void Dispose() => _chip?.Dispose();

    private PinValue LevelFor(bool on) => on != settings.ActiveLow;

    private void Use(Action<GpioController> action)
    {
        lock (_sync)
        {
            try
            {
                _chip ??= open();
                if (!_chip.IsPinOpen(_pin))
                {
                    // The level is given with the direction, so that the laser does not flash.
                    _chip.OpenPin(_pin, PinMode.Output, LevelFor(on: false));
                }

                _wasClaimed = true;
                action(_chip);
            }
            catch (Exception error) when (BoardPorts.IsFailure(error))
            {
                _chip?.Dispose();
                _chip = null;
                throw new RigFaultException(
                    Invariant($"The laser on line {_pin} of {settings.Port} cannot be switched: {error.Message.TrimEnd('.')}."), error);
            }
        }
    }
}
