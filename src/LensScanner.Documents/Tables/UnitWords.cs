using LensScanner.Metrology.Calibration;

namespace LensScanner.Documents.Tables;

/// <summary>Tells a unit from a name. It knows many units that <see cref="Units"/> cannot convert.</summary>
internal static class UnitWords
{
    private const string Prefixes = "pnµμumcdhkMG";

    // A bare letter that is a common name of a column, such as T, C, h or J, is not here.
    private static readonly string[] Whole =
    [
        "%", "‰", "ppm", "ppb", "ppmv", "wt%", "wt.%", "vol%", "mol%", "at%", "%rh", "%fs", "a.u.", "au", "arb.u.", "arb.units", "counts", "cts", "cps",
        "kcps", "cpm", "lsb", "px", "rpm", "db", "dbm", "lux", "lx", "sec", "min", "hr", "ohm", "ohms", "kohm", "amps", "psig", "gpm", "scfm",
        "scfh", "lb", "lbs", "lbf", "ft", "µε", "ustrain", "vdc", "vac", "ml", "µl", "ul", "m2", "m3", "cm3", "mm2", "cm-1", "unitless", "none",
    ];

    private static readonly string[] Prefixed = ["Pa", "bar", "Torr", "V", "A", "W", "Hz", "Ω", "g", "N", "mol", "eV"];

    private static readonly string[] Numerators = ["1", "m", "mm", "cm", "km", "L", "l", "Nl", "NL", "Nm3", "Sm3", "ft3", "meters"];

    private static readonly string[] Denominators = ["s", "s2", "h", "m", "mm", "cm", "cm2", "L", "l", "K", "second"];

    /// <summary>Whether a cell says that there is no unit: it is empty, or dashes.</summary>
    public static bool IsNone(string cell) => cell.AsSpan().Trim("-–—−").IsEmpty;

    public static bool IsKnown(string cell)
    {
        if (Units.LooksLikeUnit(cell))
        {
            return true;
        }

        var unit = cell.Replace(" ", "", StringComparison.Ordinal).Replace("^", "", StringComparison.Ordinal).Replace('²', '2').Replace('³', '3');
        return IsSimple(unit) || (unit.Split('/') is [var above, var below]
            && (IsSimple(above) || Numerators.Contains(above)) && (IsSimple(below) || Denominators.Contains(below)));
    }

    private static bool IsSimple(string unit) =>
        Whole.Contains(unit.ToLowerInvariant()) || Prefixed.Contains(unit)
        || (unit.Length > 1 && (UnitConversion.IsKnown(unit) || (Prefixes.Contains(unit[0]) && !IsDifference(unit) && Prefixed.Contains(unit[1..]))));

    // dV and dN are differences far more often than decivolts and decinewtons.
    private static bool IsDifference(string unit) => unit is ['d', _];
}
