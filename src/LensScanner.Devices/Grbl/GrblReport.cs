using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>A status report, such as <c>&lt;Idle|MPos:2.004,0.000,0.000|FS:0,0&gt;</c> (gnea/grbl, doc/markdown/interface.md).</summary>
/// <param name="IsWorkPosition">Whether the work offset must be added to give the machine position.</param>
internal sealed partial record GrblReport(string State, double[] Position, bool IsWorkPosition, double[]? WorkOffset)
{
    public bool IsMoving => State is "Run" or "Jog" or "Home" or "Hold:1" or "Door:2" or "Door:3";

    public bool IsLocked => State.StartsWith("Alarm", StringComparison.Ordinal);

    public static bool IsReport(string line) => line.StartsWith('<');

    public static GrblReport Parse(string line)
    {
        var fields = line is ['<', .. var inside, '>'] ? inside.Split('|') : [];
        if (fields is not [var state, ['M' or 'W', 'P', 'o', 's', ':', .. var position], ..] || !KnownState().IsMatch(state))
        {
            throw WireText.Unreadable(line);
        }

        var offset = fields.FirstOrDefault(field => field.StartsWith("WCO:", StringComparison.Ordinal));
        return new(state, Coordinates(position, line), fields[1][0] == 'W', offset is null ? null : Coordinates(offset[4..], line));
    }

    public static bool TryParse(string line, [NotNullWhen(true)] out GrblReport? report)
    {
        try
        {
            report = IsReport(line) ? Parse(line) : null;
        }
        catch (FormatException)
        {
            report = null;
        }

        return report is not null;
    }

    /// <summary>Each must have its decimal point, or decimal commas would pass for twice as many axes.</summary>
    private static double[] Coordinates(string list, string line) =>
        [.. list.Split(',').Select(text => text.Contains('.') ? WireText.Number(text, line) : throw WireText.Unreadable(line))];

    [GeneratedRegex(@"^(Idle|Run|Jog|Home|Alarm|Hold|Door|Check|Sleep|Tool)(:[0-9]+)?$")]
    private static partial Regex KnownState();
}
