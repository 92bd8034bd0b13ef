using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;

namespace LensScanner.EndToEnd.Tests.Recovery;

/// <summary>A fault in mid-scan, and how the scan must end.</summary>
/// <param name="Cause">A pattern for the sentence with which it stops. Null where it must complete.</param>
internal sealed record Mishap(string Name, Fault Fault, string? Cause = null)
{
    public const double Timeout = 1;
    private const int Always = 1_000_000;

    /// <summary>Whether completing is as right as stopping.</summary>
    public bool MayComplete { get; init; }

    public static IReadOnlyList<Mishap> All { get; } =
    [
        new("the cable is pulled and put back", Once(FaultKind.Unplug) with { Duration = 2 }),
        new("the cable is pulled and put back, and the port claims to be open", Once(FaultKind.SilentUnplug) with { Duration = 2 }),
        new("a reply is lost", Once(FaultKind.LostReply)),
        new("five replies are lost", Once(FaultKind.LostReply) with { Times = 5 }),
        new("one reply in ten is garbled", new() { Kind = FaultKind.GarbledReply, Probability = 0.1 }),
        new("every reply is split", Lasting(FaultKind.SplitReply)),
        new("a reply comes after the next command", Once(FaultKind.LateReply) with { Duration = 1.2 * Timeout }),
        new("two replies have decimal commas", Once(FaultKind.DecimalComma) with { Times = 2 }),
        new("every minus is a Unicode one", Lasting(FaultKind.UnicodeMinus)),
        new("the controller reboots", Once(FaultKind.Reboot)),
        new("it says idle before each move", Lasting(FaultKind.EarlyIdle) with { Duration = 0.2 * Timeout }),
        new("it says done before each backlash leg", Lasting(FaultKind.EarlyDone) with { Duration = 0.2 * Timeout }),
        new("an old reading is repeated", Once(FaultKind.RepeatedReading) with { Times = 8 }),
        new("it lags a frame", Lasting(FaultKind.LaggingReading)),
        new("it is dark for a moment", Once(FaultKind.Dark) with { Times = 60 }),
        new("the ADC gives the previous channel", Lasting(FaultKind.PreviousChannel)),

        new("the axis stalls", Once(FaultKind.Stall), "stalled"),
        new("a limit switch trips", Once(FaultKind.LimitSwitch), "limit switch"),
        new("the cable stays out", Once(FaultKind.Unplug) with { Duration = 3600 }, "cannot be opened|does not answer"),
        new("the cable stays out, and the port claims to be open", Once(FaultKind.SilentUnplug) with { Duration = 3600 }, "cannot be opened"),
        new("it falls silent", Lasting(FaultKind.LostReply), "does not answer"),
        new("it freezes", Lasting(FaultKind.RepeatedReading), "keeps repeating"),
        new("it stays dark", Lasting(FaultKind.Dark), "no beam"),

        // A Zaber's numbers are whole.
        new("every number has a decimal comma", Lasting(FaultKind.DecimalComma), "cannot be read") { MayComplete = true },
    ];

    public bool CanHappenTo(DeviceSettings device) => Fault.CanHappenTo(Fault.Kind, device);

    private static Fault Once(FaultKind kind) => new() { Kind = kind, At = 2 };

    private static Fault Lasting(FaultKind kind) => new() { Kind = kind, At = 1, Times = Always };
}
