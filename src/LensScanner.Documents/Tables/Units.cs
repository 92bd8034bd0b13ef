using System.Text;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Documents.Tables;

/// <summary>The units that a header may give.</summary>
internal static class Units
{
    /// <summary>Millimetres in one unit, or null if it is no unit of length that we know.</summary>
    public static double? Length(string unit) => Key(unit) switch
    {
        "nm" or "nanometre" or "nanometer" => 1e-6,
        "um" or "micron" or "micrometre" or "micrometer" => 1e-3,
        "mm" or "millimetre" or "millimeter" => 1,
        "cm" or "centimetre" or "centimeter" => 10,
        "dm" => 100,
        "m" or "metre" or "meter" => 1000,
        "in" or "inch" or "inche" or "\"" or "″" => 25.4,
        _ => null,
    };

    /// <summary>Radians in one unit, or null if it is no unit of angle that we know.</summary>
    public static double? Angle(string unit) => Key(unit) switch
    {
        "rad" or "radian" => 1,
        "mrad" => 1e-3,
        "urad" => 1e-6,
        "°" or "º" or "deg" or "degree" => Math.PI / 180,
        "arcmin" or "'" or "′" => Math.PI / (180 * 60),
        "arcsec" or "\"" or "″" => Math.PI / (180 * 3600),
        _ => null,
    };

    /// <summary>Null if the one cannot be turned into the other. Where either is empty, the numbers stay as they are.</summary>
    public static UnitConversion? Conversion(string from, string to) =>
        UnitConversion.Between(from, to) ?? (((Length(from) / Length(to)) ?? (Angle(from) / Angle(to))) is { } factor ? new(factor, 0) : null);

    /// <summary>Whether a cell under the header reads as a unit, and so not as a bad value.</summary>
    public static bool LooksLikeUnit(string cell) =>
        cell is ['[', .., ']'] or ['(', .., ')']
        || Length(cell) is not null || Angle(cell) is not null
        || cell is "Pa" or "hPa" or "kPa" or "bar" or "mbar" or "Torr" or "K" or "°C" or "V" or "mV" or "A" or "mA" or "s" or "ms"
            or "kg" or "g" or "N" or "Hz" or "%" or "D" or "dpt" or "m3/s" or "m³/s" or "l/min" or "L/min" or "m/s";

    // Folds case, both code points of µ, a full stop and a plural.
    private static string Key(string unit)
    {
        var key = new StringBuilder(unit.Trim().TrimEnd('.').Replace('\u039C', 'u').ToLowerInvariant());
        key.Replace('\u00B5', 'u').Replace('\u03BC', 'u');
        return key.Length > 4 && key[^1] == 's' ? key.ToString(0, key.Length - 1) : key.ToString();
    }
}
