namespace LensScanner.Metrology.Calibration;

/// <summary>A change of unit, for the quantities that flow transducers deal in.</summary>
internal readonly record struct UnitConversion(double Factor, double Offset)
{
    public double Apply(double value) => (value * Factor) + Offset;

    /// <summary>A column with no unit is taken to be in the unit that is wanted.</summary>
    /// <returns>Null if the one cannot be turned into the other.</returns>
    public static UnitConversion? Between(string from, string to) =>
        from.Length == 0 || to.Length == 0 || Spelling(from) == Spelling(to) ? new(1, 0)
        : InSi(from) is { } source && InSi(to) is { } target && source.Si == target.Si
            ? new(source.Factor / target.Factor, (source.Offset - target.Offset) / target.Factor)
            : null;

    // Case is kept where it tells milli from mega.
    private static string Spelling(string unit) =>
        unit.Replace(" ", "", StringComparison.Ordinal).Replace("^", "", StringComparison.Ordinal).Replace('³', '3').Replace('º', '°').Replace('μ', 'µ');

    private static (string Si, double Factor, double Offset)? InSi(string unit) => Spelling(unit) switch
    {
        "MPa" => ("Pa", 1e6, 0),
        "mV" => ("V", 1e-3, 0),
        var other => other.ToLowerInvariant() switch
        {
            "pa" => ("Pa", 1, 0),
            "hpa" or "mbar" => ("Pa", 100, 0),
            "kpa" => ("Pa", 1e3, 0),
            "bar" => ("Pa", 1e5, 0),
            "torr" => ("Pa", 101_325.0 / 760, 0),
            "psi" => ("Pa", 6894.757293168, 0),
            "k" => ("K", 1, 0),
            "°c" or "c" or "degc" or "℃" => ("K", 1, 273.15),
            "°f" or "degf" => ("K", 5.0 / 9, 459.67 * 5 / 9),
            "m3/s" => ("m3/s", 1, 0),
            "m3/min" => ("m3/s", 1 / 60.0, 0),
            "m3/h" => ("m3/s", 1 / 3600.0, 0),
            "l/s" => ("m3/s", 1e-3, 0),
            "l/min" => ("m3/s", 1e-3 / 60, 0),
            "l/h" => ("m3/s", 1e-3 / 3600, 0),
            "v" => ("V", 1, 0),
            _ => null,
        },
    };
}
