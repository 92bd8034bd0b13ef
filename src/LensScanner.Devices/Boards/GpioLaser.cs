using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

/// <summary>A laser on a GPIO line. Some boards keep driving the line after a crash, so claiming it always switches the laser off.</summary>
/// <param name="claim">Claims the line, already at the level given: true for high.</param>
internal sealed class GpioLaser(LaserSettings settings, Func<bool, IGpioLine> claim) : ILaser, IDevice, IDisposable
{
    private readonly Lock _sync = new();
    private IGpioLine? _line;
    private bool _wasClaimed;

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        lock (_sync)
        {
            var line = Claimed();
            return Task.FromResult(new DeviceIdentity(Invariant($"GPIO line {settings.Pin} of {line.Chip}")) { Caution = line.Caution });
        }
    }

    public Task SwitchAsync(bool on, CancellationToken cancellation)
    {
        lock (_sync)
        {
            try
            {
                Set(on);
            }
            catch (RigFaultException) when (!on && !_wasClaimed)
            {
                // This process never had the line, so it has not switched the laser on. Identifying reports the cause.
            }
            catch (RigFaultException) when (!on)
            {
                // The chip may have been unplugged and put back. A fresh claim is at the off level.
                Claimed();
            }
        }

        return Task.CompletedTask;
    }

    public void Dispose()
    {
        lock (_sync)
        {
            _line?.Dispose();
            _line = null;
        }
    }

    private bool IsHigh(bool on) => on != settings.ActiveLow;

    private void Set(bool on)
    {
        var line = Claimed();
        try
        {
            line.Set(IsHigh(on));
        }
        catch (IOException error)
        {
            Dispose();
            throw Fault(error, isRecoverable: true);
        }
    }

    private IGpioLine Claimed()
    {
        try
        {
            _line ??= claim(IsHigh(on: false));
            _wasClaimed = true;
            return _line;
        }
        catch (IOException error)
        {
            throw Fault(error, isRecoverable: false);
        }
    }

    private RigFaultException Fault(IOException error, bool isRecoverable) =>
        new(Invariant($"The laser on line {settings.Pin} of {settings.Port} cannot be switched: {error.Message.TrimEnd('.')}."), error)
        {
            IsRecoverable = isRecoverable,
        };
}
