using System.Collections.Immutable;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>What a GRBL controller has let slip about itself, and will not repeat when asked.</summary>
internal sealed class GrblState(LinkContext context)
{
    /// <summary>As numbers, because an alarm can come before the banner that says whose numbers they are.</summary>
    private ImmutableHashSet<string> _alarms = [];
    private volatile bool _isResetExpected;
    private int _restarts;

    public GrblFirmware Firmware { get; set; } = GrblFirmware.Grbl;

    /// <summary>True from the end of homing until a restart or an alarm.</summary>
    public bool IsHomed { get; set; }

    /// <summary>Counts all that may have lost the position, for axes that cannot home.</summary>
    public int Restarts => Volatile.Read(ref _restarts);

    /// <summary>An alarm that needs a person, in words; or null.</summary>
    public string? Alarm => _alarms.Order(StringComparer.Ordinal).Select(Firmware.Alarm).FirstOrDefault(words => words is not null);

    /// <summary>Whether the next banner answers a soft reset, which keeps the position.</summary>
    public bool IsResetExpected
    {
        get => _isResetExpected;
        set => _isResetExpected = value;
    }

    public void ClearAlarms() => _alarms = [];

    public void ForgetPosition()
    {
        IsHomed = false;
        Interlocked.Increment(ref _restarts);
    }

    public void Observe(string line)
    {
        var isBanner = GrblLines.IsBanner(line);
        var isPowerUp = GrblLines.IsPowerUp(line);
        if (isBanner || isPowerUp)
        {
            Firmware = GrblFirmware.NamedIn(line) ?? Firmware;
        }

        // The banner that ends a slow start may pass for the answer to a reset, so the start itself counts as a restart.
        if (isPowerUp)
        {
            ForgetPosition();
        }
        else if (isBanner && !IsResetExpected)
        {
            context.Log.Warning("{Controller} has restarted", context.Subject);
            ForgetPosition();
        }
        else if (line.StartsWith("ALARM:", StringComparison.Ordinal))
        {
            ImmutableInterlocked.Update(ref _alarms, alarms => alarms.Add(WireText.Printable(line["ALARM:".Length..])));
            ForgetPosition();
        }
    }
}
