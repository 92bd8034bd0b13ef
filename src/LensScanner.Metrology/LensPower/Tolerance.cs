using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

/// <summary>The values that a conforming item may have. One of the limits may be infinite.</summary>
public sealed record Tolerance
{
    public Tolerance(double lower, double upper)
    {
        (Lower, Upper) = lower < upper && (double.IsFinite(lower) || double.IsFinite(upper))
            ? (lower, upper)
            : throw new BadInputException("A tolerance needs a lower limit below its upper one, and at least one of them finite.");
    }

    public double Lower { get; }

    public double Upper { get; }

    public static Tolerance Around(double nominal, double halfWidth) => halfWidth > 0
        ? new(nominal - halfWidth, nominal + halfWidth)
        : throw new BadInputException("A tolerance must be above zero.");

    /// <summary>"4.97 to 5.03".</summary>
    public override string ToString() => $"{Rounding.Trimmed(Lower)} to {Rounding.Trimmed(Upper)}";

    /// <summary>The distance to the nearer limit: positive inside, negative outside.</summary>
    internal double Margin(double value) => Math.Min(value - Lower, Upper - value);
}
