using LensScanner.Metrology;

namespace LensScanner.Contracts;

/// <summary>The answer of <c>line</c>.</summary>
/// <param name="Y">The line's y at the x that was asked for.</param>
/// <param name="X">The x at which the line has the y that was given.</param>
internal sealed record LineAnswer(
    QuantityAnswer Slope,
    QuantityAnswer Intercept,
    double? Covariance,
    double? Correlation,
    double? ChiSquared,
    int DegreesOfFreedom,
    double? Scatter,
    QuantityAnswer? Y,
    QuantityAnswer? X,
    IReadOnlyList<Warning> Warnings)
{
    public ColumnsAnswer? Columns { get; init; }
}
