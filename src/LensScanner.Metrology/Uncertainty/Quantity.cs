namespace LensScanner.Metrology.Uncertainty;

/// <summary>A measured value with its standard uncertainty u and its expanded uncertainty U = k·u.</summary>
public readonly record struct Quantity(double Value, double StandardUncertainty, double CoverageFactor, string Unit)
{
    public double ExpandedUncertainty => CoverageFactor * StandardUncertainty;

    /// <summary>A quantity expanded to the usual coverage of about 95 %.</summary>
    public static Quantity Of(double value, double standardUncertainty, string unit, double degreesOfFreedom = double.PositiveInfinity) =>
        new(value, standardUncertainty, Coverage.Factor(degreesOfFreedom), unit);

    /// <summary>Whether a value lies within ± U.</summary>
    public bool Covers(double value) => Math.Abs(value - Value) <= ExpandedUncertainty;

    /// <summary>"50.216 ± 0.070 mm": two digits of U, and the value to match (GUM 7.2.6).</summary>
    public override string ToString() => $"{Rounding.Pair(Value, ExpandedUncertainty)} {Unit}".TrimEnd();
}
