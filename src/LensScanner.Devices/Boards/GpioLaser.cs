using System.Device.Gpio;
using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

/// <summary>A laser on a GPIO line. The line floats once the process ends, so it needs a resistor that pulls it to off.</summary>
internal sealed class GpioLaser(LaserSettings settings, Func<GpioController> open) : ILaser, IDevice, IDisposable
{
    private readonly int pin = settings.Pin ?? throw new ArgumentException("A GPIO laser needs its pin.", nameof(settings));
    private readonly Lock sync = new();
    private GpioController? chip;
    private volatile bool wasClaimed;

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        Use(_ => { });
        return Task.FromResult(new DeviceIdentity(Invariant($"GPIO line {pin} of {settings.Port}")));
    }

    public Task SwitchAsync(bool on, CancellationToken cancellation)
    {
        if (on || wasClaimed)
        {
            Use(opened => opened.Write(pin, LevelFor(on)));
        }

        return Task.CompletedTask;
    }

    public void Dispose() => chip?.Dispose();

    private PinValue LevelFor(bool on) => on != settings.ActiveLow;

    private void Use(Action<GpioController> action)
    {
        lock (sync)
        {
            try
            {
                chip ??= open();
                if (!chip.IsPinOpen(pin))
                {
                    // The level is given with the direction, so that the laser does not flash.
                    chip.OpenPin(pin, PinMode.Output, LevelFor(on: false));
                }

                wasClaimed = true;
                action(chip);
            }
            catch (Exception error) when (BoardPorts.IsFailure(error))
            {
                chip?.Dispose();
                chip = null;
                throw new RigFaultException(
                    Invariant($"The laser on line {pin} of {settings.Port} cannot be switched: {error.Message.TrimEnd('.')}."), error);
            }
        }
    }
}
