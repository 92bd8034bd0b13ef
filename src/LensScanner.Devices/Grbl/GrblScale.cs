using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>The settings from <c>$$</c> that give positions their meaning.</summary>
/// <param name="ReportsInches"><c>$13</c>, which holds whatever G20 or G21 says.</param>
/// <param name="StepsPerMm"><c>$100</c> and on, for each axis.</param>
/// <param name="CanHome"><c>$22</c>, of which grblHAL uses the further bits for other things.</param>
internal sealed record GrblScale(bool ReportsInches, double[] StepsPerMm, bool CanHome)
{
    public const string AxisLetters = "XYZABC";

    /// <summary>GRBL's default.</summary>
    private const double UsualStepsPerMm = 250;

    public static GrblScale Unknown { get; } = Parse([]);

    public double MmPerUnit => ReportsInches ? 25.4 : 1;

    public static GrblScale Parse(IReadOnlyList<string> lines)
    {
        var steps = AxisLetters.Select((_, axis) => Setting(100 + axis) is > 0 and { } stated ? stated : UsualStepsPerMm);
        return new(Setting(13) is > 0, [.. steps], Setting(22) is not 0);

        double? Setting(int number) => lines.FirstOrDefault(line => line.StartsWith($"${number}=", StringComparison.Ordinal)) is { } line
            ? WireText.Number(line.Split('=', ' ')[1], line)
            : null;
    }

    /// <summary>Half a step, and the last digit of a report.</summary>
    public double Tolerance(int axis) => 0.5 / StepsPerMm[axis] + (ReportsInches ? 0.00254 : 0.001);

    public bool Equals(GrblScale? other) =>
        ReportsInches == other?.ReportsInches && CanHome == other.CanHome && StepsPerMm.SequenceEqual(other.StepsPerMm);

    public override int GetHashCode() => HashCode.Combine(ReportsInches, StepsPerMm[0]);
}
