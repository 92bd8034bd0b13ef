using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Flow;

/// <summary>A flow or a volume, with the two parts of its uncertainty apart, as they add up differently over time.</summary>
/// <param name="Standard">Of the sensors and the model. It is the same error in every sample, so it adds directly.</param>
/// <param name="Expanded">The same, expanded.</param>
/// <param name="Sampling">The standard uncertainty of reading the flow only at moments. It adds in quadrature.</param>
internal readonly record struct SplitQuantity(double Value, double Standard, double Expanded, double Sampling)
{
    private const double SamplingCoverage = 2;

    public static SplitQuantity Of(Quantity whole, double sampling) => new(
        whole.Value, Without(whole.StandardUncertainty, sampling), Without(whole.ExpandedUncertainty, SamplingCoverage * sampling), sampling);

    public SplitQuantity Plus(SplitQuantity rate, double seconds) => new(
        Value + seconds * rate.Value,
        Standard + seconds * rate.Standard,
        Expanded + seconds * rate.Expanded,
        double.Hypot(Sampling, seconds * rate.Sampling));

    public Quantity Joined(string unit)
    {
        var u = double.Hypot(Standard, Sampling);
        return new(Value, u, u > 0 ? double.Hypot(Expanded, SamplingCoverage * Sampling) / u : SamplingCoverage, unit);
    }

    private static double Without(double whole, double part) => Math.Sqrt(Math.Max(0, whole * whole - part * part));
}
