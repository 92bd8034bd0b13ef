using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Grbl;

/// <summary>The settings from <c>$$</c> that give positions their meaning.</summary>
/// <param name="ReportsInches"><c>$13</c>, which holds whatever G20 or G21 says.</param>
/// <param name="StepsPerMm"><c>$100</c> and on, for each axis; null where the controller does not say.</param>
/// <param name="CanHome"><c>$22</c>, of which grblHAL uses the further bits for other things.</param>
internal sealed record GrblScale(bool ReportsInches, double?[] StepsPerMm, bool CanHome)
{
    public const string AxisLetters = "XYZABC";

    public static GrblScale Unknown { get; } = Parse([]);

    public double MmPerUnit => ReportsInches ? 25.4 : 1;

    /// <summary>The last digit of a report, in mm: it has four decimals of an inch, or three of a millimetre.</summary>
    public double Resolution => ReportsInches ? 0.00254 : 0.001;

    public static GrblScale Parse(IReadOnlyList<string> lines)
    {
        var steps = AxisLetters.Select((_, axis) => StepsIn(lines, Invariant($"${100 + axis}")));
        var canHome = Setting(lines, "$22") is not { } homing || homing % 2 != 0;
        return new(Setting(lines, "$13") is > 0, [.. steps], canHome);
    }

    public static double? StepsIn(IReadOnlyList<string> lines, string name) => Setting(lines, name) is > 0 and var steps ? steps : null;

    public bool Equals(GrblScale? other) =>
        ReportsInches == other?.ReportsInches && CanHome == other.CanHome && StepsPerMm.SequenceEqual(other.StepsPerMm);

    public override int GetHashCode() => HashCode.Combine(ReportsInches, StepsPerMm[0]);

    private static double? Setting(IReadOnlyList<string> lines, string name) =>
        lines.FirstOrDefault(line => line.StartsWith($"{name}=", StringComparison.Ordinal)) is { } line
            ? WireText.Number(line.Split('=', ' ')[1], line)
            : null;
}
