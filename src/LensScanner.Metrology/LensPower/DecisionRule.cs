using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.LensPower;

public enum Verdict
{
    Undecided,
    Pass,
    Fail,
}

/// <param name="Probability">That the item conforms (JCGM 106, 7.4). Null with no tolerance or no finite result.</param>
/// <param name="DecidingUncertainty">For an undecided result, the standard uncertainty below which the same value is decided.</param>
public sealed record Decision(Verdict Verdict, Tolerance? Tolerance, double? Probability = null, double? DecidingUncertainty = null);

/// <summary>Guarded acceptance and guarded rejection (JCGM 106:2012, 8.3). What lies between them is undecided.</summary>
public sealed record DecisionRule
{
    /// <param name="guardBand">The width of each guard band, as a multiple of U. 0 is simple acceptance.</param>
    public DecisionRule(double guardBand = 1) =>
        GuardBand = guardBand is >= 0 and <= 10 ? guardBand : throw new BadInputException("A guard band must be from 0 to 10 times U.");

    public double GuardBand { get; }

    /// <summary>The rule, as a certificate states it.</summary>
    public string Statement => GuardBand == 0
        ? "Simple acceptance (JCGM 106:2012, 8.2): pass if the result lies within the tolerance, and fail if not, whatever its uncertainty."
        : $"Guard bands of w = {(GuardBand == 1 ? "" : $"{Rounding.Trimmed(GuardBand)} ")}U (JCGM 106:2012, 8.3): pass if the result lies "
            + "inside the tolerance by at least w, fail if it lies outside by more than w, and otherwise undecided.";

    /// <param name="tolerance">In the result's unit. With none the verdict is undecided.</param>
    /// <param name="degreesOfFreedom">Of the result's uncertainty. They shape the probability, as they did the coverage factor.</param>
    public Decision Decide(Quantity result, Tolerance? tolerance, double degreesOfFreedom = double.PositiveInfinity)
    {
        if (tolerance is null || !double.IsFinite(result.Value) || !double.IsFinite(result.ExpandedUncertainty))
        {
            return new(Verdict.Undecided, tolerance);
        }

        var (margin, guard) = (tolerance.Margin(result.Value), GuardBand * result.ExpandedUncertainty);
        var probability = result.StandardUncertainty > 0 ? Below(tolerance.Upper) - Below(tolerance.Lower) : margin >= 0 ? 1 : 0;
        return margin >= guard ? new(Verdict.Pass, tolerance, probability)
            : -margin > guard ? new(Verdict.Fail, tolerance, probability)
            : new(Verdict.Undecided, tolerance, probability, Math.Abs(margin) / (GuardBand * result.CoverageFactor));

        double Below(double limit) => double.IsInfinity(limit) ? (limit > 0 ? 1 : 0)
            : degreesOfFreedom < 10_000 ? StudentT.CDF(result.Value, result.StandardUncertainty, degreesOfFreedom, limit)
            : Normal.CDF(result.Value, result.StandardUncertainty, limit);
    }
}
