using System.Globalization;

namespace LensScanner.Metrology.Uncertainty;

/// <summary>Numbers as people should read them, in any locale.</summary>
internal static class Rounding
{
    /// <summary>"value ± uncertainty", with two significant digits of the uncertainty and the value to the same place.</summary>
    public static string Pair(double value, double uncertainty)
    {
        if (!double.IsFinite(value) || !double.IsFinite(uncertainty) || uncertainty <= 0)
        {
            return double.IsFinite(value) ? $"{Trimmed(value)} ± {Trimmed(uncertainty)}" : Trimmed(value);
        }

        var place = Exponent(uncertainty, 2) - 1;
        var exponent = Exponent(Math.Max(Math.Abs(value), uncertainty), 2);
        if (exponent is >= -4 and < 9)
        {
            return $"{ToPlace(value, place)} ± {ToPlace(uncertainty, place)}";
        }

        var scale = Math.Pow(10, -exponent);
        return Invariant($"({ToPlace(value * scale, place - exponent)} ± {ToPlace(uncertainty * scale, place - exponent)})e{exponent}");
    }

    /// <summary>A value, to the place of its uncertainty's second digit.</summary>
    public static string Like(double value, double uncertainty) =>
        double.IsFinite(value + uncertainty) && uncertainty > 0 ? ToPlace(value, Exponent(uncertainty, 2) - 1) : Trimmed(value);

    /// <summary>A number to so many significant digits, with any trailing zeros.</summary>
    public static string Significant(double value, int digits = 2)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return Trimmed(value);
        }

        var exponent = Exponent(value, digits);
        return exponent is >= -4 and < 9
            ? ToPlace(value, exponent - digits + 1)
            : Invariant($"{ToPlace(value * Math.Pow(10, -exponent), 1 - digits)}e{exponent}");
    }

    /// <summary>A stated number, without the noise that arithmetic leaves in its last digits.</summary>
    public static string Trimmed(double value) => value switch
    {
        double.PositiveInfinity => "∞",
        double.NegativeInfinity => "-∞",
        0 => "0",
        _ => value.ToString("G8", CultureInfo.InvariantCulture).Replace("E-0", "e-", StringComparison.Ordinal).Replace('E', 'e'),
    };

    /// <summary>The power of ten of the first digit, after rounding: 0.0996 to two digits is 0.10.</summary>
    private static int Exponent(double value, int digits)
    {
        var text = value.ToString(Invariant($"E{digits - 1}"), CultureInfo.InvariantCulture);
        return int.Parse(text.AsSpan(text.IndexOf('E', StringComparison.Ordinal) + 1), CultureInfo.InvariantCulture);
    }

    private static string ToPlace(double value, int place)
    {
        var unit = Math.Pow(10, Math.Max(place, 0));
        var text = (place > 0 ? Math.Round(value / unit) * unit : value).ToString(Invariant($"F{Math.Max(-place, 0)}"), CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }
}
