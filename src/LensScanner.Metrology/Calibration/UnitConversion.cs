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

    public static bool IsKnown(string unit) => InSi(unit) is not null;

    // Case is kept where it tells milli from mega.
    private static string Spelling(string unit) =>
        unit.Replace(" ", "", StringComparison.Ordinal).Replace("^", "", StringComparison.Ordinal).Replace('³', '3').Replace('º', '°').Replace('μ', 'µ')
            .Replace('₂', '2').Replace(".", "", StringComparison.Ordinal);

    private static (string Si, double Factor, double Offset)? InSi(string unit) => Spelling(unit) switch
    {
        "MPa" => ("Pa", 1e6, 0),
        "mPa" => ("Pa", 1e-3, 0),
        "mV" => ("V", 1e-3, 0),
        "µV" or "uV" => ("V", 1e-6, 0),
        "A" => ("A", 1, 0),
        "mA" => ("A", 1e-3, 0),
        "µA" or "uA" => ("A", 1e-6, 0),
        "s" => ("s", 1, 0),
        "ms" => ("s", 1e-3, 0),
        "µs" or "us" => ("s", 1e-6, 0),
        "ns" => ("s", 1e-9, 0),
        "kg" => ("kg", 1, 0),
        "g" => ("kg", 1e-3, 0),
        "mg" => ("kg", 1e-6, 0),
        "Hz" => ("Hz", 1, 0),
        "kHz" => ("Hz", 1e3, 0),
        "MHz" => ("Hz", 1e6, 0),
        "GHz" => ("Hz", 1e9, 0),
        var other => other.ToLowerInvariant() switch
        {
            "pa" => ("Pa", 1, 0),
            "hpa" or "mbar" => ("Pa", 100, 0),
            "kpa" => ("Pa", 1e3, 0),
            "bar" => ("Pa", 1e5, 0),
            "torr" => ("Pa", 101_325.0 / 760, 0),
            "psi" or "psia" or "psid" => ("Pa", 6894.757293168, 0),
            "atm" => ("Pa", 101_325, 0),

            // The conventional columns of water and of mercury (NIST SP 811, B.8).
            "mmh2o" or "mmwc" or "mmwg" or "mmws" => ("Pa", 9.80665, 0),
            "cmh2o" or "cmwc" => ("Pa", 98.0665, 0),
            "inh2o" or "inwc" or "inwg" or "iwc" or "\"h2o" or "\"wc" => ("Pa", 25.4 * 9.80665, 0),
            "mmhg" => ("Pa", 133.322387415, 0),
            "inhg" => ("Pa", 25.4 * 133.322387415, 0),
            "k" or "kelvin" => ("K", 1, 0),
            "°c" or "c" or "degc" or "℃" or "celsius" => ("K", 1, 273.15),
            "°f" or "degf" or "℉" => ("K", 5.0 / 9, 459.67 * 5 / 9),
            "m3/s" => ("m3/s", 1, 0),
            "m3/min" => ("m3/s", 1 / 60.0, 0),
            "m3/h" => ("m3/s", 1 / 3600.0, 0),
            "l/s" => ("m3/s", 1e-3, 0),
            "l/min" or "lpm" => ("m3/s", 1e-3 / 60, 0),
            "l/h" => ("m3/s", 1e-3 / 3600, 0),
            "ml/min" or "cm3/min" => ("m3/s", 1e-6 / 60, 0),
            "cfm" or "ft3/min" => ("m3/s", 0.028316846592 / 60, 0),

            // A flow at standard conditions is an amount of gas, and cannot be turned into a volume.
            "slpm" or "slm" => ("slpm", 1, 0),
            "sccm" => ("slpm", 1e-3, 0),
            "kg/s" => ("kg/s", 1, 0),
            "kg/h" => ("kg/s", 1 / 3600.0, 0),
            "g/s" => ("kg/s", 1e-3, 0),
            "v" or "volt" or "volts" => ("V", 1, 0),
            _ => null,
        },
    };
}
