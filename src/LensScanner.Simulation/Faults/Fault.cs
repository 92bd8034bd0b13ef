using LensScanner.Devices.Rigs;
using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Simulation.Faults;

internal enum FaultKind
{
    // Each reply on a serial line is an occasion for these, and each frame of a camera for the first four.

    /// <summary>The cable is pulled, and put back after the duration. The port fails.</summary>
    Unplug,

    /// <summary>The same, but the port claims to be open, and stays dead until it is opened afresh.</summary>
    SilentUnplug,
    LostReply,

    /// <summary>One byte is changed, most often a digit into another digit.</summary>
    GarbledReply,
    SplitReply,

    /// <summary>Held back, with all that follows it, until the duration is over and another command has been sent.</summary>
    LateReply,
    DecimalComma,
    UnicodeMinus,

    /// <summary>The controller restarts in place of replying, and forgets its position.</summary>
    Reboot,

    // Each move is an occasion for these.
    Stall,
    LimitSwitch,

    /// <summary>The controller calls itself idle for the duration before the move begins.</summary>
    EarlyIdle,

    /// <summary>The axis overshoots, reports that it is done, and after the duration makes its backlash leg.</summary>
    EarlyDone,

    // Each sample of a detector is an occasion for these.
    RepeatedReading,
    LaggingReading,
    Dark,

    /// <summary>A conversion gives the result of the one before it.</summary>
    PreviousChannel,
}

/// <summary>Something that goes wrong on the simulated bench: at a set occasion, or at random from the bench's seed.</summary>
internal sealed record Fault
{
    public required FaultKind Kind { get; init; }

    /// <summary>The default is every device that it can happen to.</summary>
    public Role? Device { get; init; }

    /// <summary>The occasion at which it strikes, counted from 1.</summary>
    [Positive]
    public int? At { get; init; }

    /// <summary>The chance that it strikes at any one occasion.</summary>
    [Between(0, 1)]
    public double? Probability { get; init; }

    /// <summary>How many occasions in a row it lasts.</summary>
    [Positive]
    public int Times { get; init; } = 1;

    /// <summary>In seconds, for the kinds that last a while.</summary>
    [Between(0, 3600)]
    public double Duration { get; init; } = 0.05;

    public string? Objection(RigSettings rig) =>
        At is null == Probability is null ? "needs either \"at\" or \"probability\""
        : Device is { } role && rig.DeviceFor(role) is null ? $"names the {role.InWords()}, which this rig does not have"
        : !rig.Devices.Any(device => (Device ?? device.Role) == device.Role && CanHappenTo(Kind, device.Settings))
            ? $"cannot happen to {(Device is { } named ? $"the {named.InWords()}" : "any device of this rig")}"
        : null;

    public static bool CanHappenTo(FaultKind kind, DeviceSettings device) => kind switch
    {
        FaultKind.DecimalComma or FaultKind.UnicodeMinus => Drivers.Find(device.Driver) is SerialDriver { IsText: true },
        FaultKind.Unplug => Drivers.IsSerial(device.Driver) || device.Driver is Drivers.Ads1115 or Drivers.Camera,
        FaultKind.SilentUnplug or FaultKind.LostReply or FaultKind.GarbledReply => Drivers.IsSerial(device.Driver) || device.Driver == Drivers.Camera,
        <= FaultKind.Reboot => Drivers.IsSerial(device.Driver),
        <= FaultKind.EarlyDone => device is AxisSettings,
        FaultKind.PreviousChannel => device.Driver == Drivers.Ads1115,
        _ => device is DetectorSettings,
    };
}
