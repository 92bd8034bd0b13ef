namespace LensScanner.Devices.Grbl;

/// <summary>
/// One member of GRBL's family. Their alarms 1 to 9 agree, and those above do not: gnea/grbl <c>doc/csv</c>, grblHAL/core <c>alarms.h</c>
/// and bdring/FluidNC <c>Alarm.h</c>.
/// </summary>
/// <param name="UsualStepsPerMm">The firmware's default.</param>
/// <param name="OwnAlarms">The rest of a sentence about the axis, or null for an alarm that only asks for homing.</param>
internal sealed record GrblFirmware(string Name, double UsualStepsPerMm, IReadOnlyDictionary<string, string?> OwnAlarms)
{
    private static readonly Dictionary<string, string?> SharedAlarms = new()
    {
        ["1"] = "tripped a limit switch",
        ["2"] = "was sent beyond the controller's soft limits; check \"offset\", \"sign\", \"min\" and \"max\"",
        ["3"] = null,
        ["6"] = null,
        ["7"] = "had its door opened while homing",
        ["8"] = "could not pull off its limit switch while homing",
        ["9"] = "did not find its limit switch while homing",
    };

    public static GrblFirmware Grbl { get; } = new("GRBL", UsualStepsPerMm: 250, new Dictionary<string, string?>
    {
        ["10"] = "did not find the second limit switch of a dual axis while homing",

        // GRBL has no alarm 11. It comes from a grblHAL that greets as GRBL, and has not yet been asked what it is.
        ["11"] = null,
    });

    public static GrblFirmware GrblHal { get; } = new("grblHAL", UsualStepsPerMm: 250, new Dictionary<string, string?>
    {
        ["10"] = "had its emergency stop pressed",
        ["11"] = null,
        ["12"] = "is on a limit switch",
        ["13"] = "tripped its probe protection",
        ["14"] = "has a spindle that did not reach its speed",
        ["15"] = "did not find the second limit switch of a dual axis while homing",
        ["16"] = "failed its self-test",
        ["17"] = "has stalled, or its motor has a fault",
        ["18"] = "has wrong settings for homing",
        ["19"] = "has a Modbus fault",
        ["20"] = "has lost its I/O expander",
        ["21"] = "cannot read its stored settings",
    });

    public static GrblFirmware FluidNc { get; } = new("FluidNC", UsualStepsPerMm: 80, new Dictionary<string, string?>
    {
        ["10"] = "has lost control of its spindle",
        ["11"] = "started with a switch or a button active",
        ["12"] = "cannot tell which limit switch it is on",
        ["13"] = "had its emergency stop pressed, or its motor has a fault",
        ["14"] = null,
        ["15"] = null,
        ["16"] = "has lost its I/O expander, and must be restarted",
        ["17"] = "found an error in its G-code",
        ["18"] = "tripped its probe's limit",
    });

    /// <summary>The firmware that a banner, a start-up message or a line of <c>$I</c> names, if it names one but GRBL itself.</summary>
    public static GrblFirmware? NamedIn(string line) =>
        new[] { FluidNc, GrblHal }.FirstOrDefault(firmware => line.Contains(firmware.Name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The rest of a sentence about an axis, or null for an alarm that homing puts right.</summary>
    public string? Alarm(string code)
    {
        if (!SharedAlarms.TryGetValue(code, out var words) && !OwnAlarms.TryGetValue(code, out words))
        {
            return $"raised {Name}'s ALARM:{code}";
        }

        return words?.Split("; ", 2) switch
        {
            null => null,
            [var cause, var advice] => $"{cause} (ALARM:{code}); {advice}",
            _ => $"{words} (ALARM:{code})",
        };
    }
}
