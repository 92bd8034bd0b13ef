namespace LensScanner.Metrology.Calibration;

/// <summary>unit = type · (1 + Σ coefficient · term) + offset. The offset is the last coefficient.</summary>
/// <param name="Terms">As in a <see cref="Polynomial"/>.</param>
/// <param name="Scatter">The unit's own, in place of the type's.</param>
internal sealed record UnitCorrection(int[][] Terms, double[] Coefficients, double[][] Covariance, double Scatter)
{
    public double[] Basis(double type, double[][] factors) => Basis(Terms, type, factors);

    public static double[] Basis(int[][] terms, double type, double[][] factors) =>
        [.. Polynomial.Basis(terms, factors).Select(term => term * type), 1];
}

/// <summary>
/// How one unit is expected to differ from its type: mostly in gain, less in the slope of that gain along the signal, and less
/// again with each higher degree and with the influences. What a few points cannot determine thus stays in the uncertainty.
/// </summary>
internal sealed class CorrectionPrior
{
    private const int SignalDegree = 4;
    private const double FallPerDegree = 0.35;
    private const double InfluenceShare = 0.08;

    private readonly Characteristic _type;

    public CorrectionPrior(Characteristic type)
    {
        _type = type;
        var parts = Enumerable.Range(0, SignalDegree + 1).Select(degree => (Term: Term(0, degree), Spread: Math.Pow(FallPerDegree, degree)))
            .Concat(Enumerable.Range(1, type.Inputs.Count - 1).Select(input => (Term: Term(input, 1), Spread: InfluenceShare))).ToList();
        Terms = [.. parts.Select(part => part.Term)];
        var offset = type.Weighting.Kind == WeightingKind.Absolute ? type.Output.Span : type.Weighting.Floor;
        Spreads = [.. parts.Select(part => part.Spread), FallPerDegree * offset];

        int[] Term(int input, int degree) => [.. type.Inputs.Select((_, other) => other == input ? degree : 0)];
    }

    public int[][] Terms { get; }

    /// <summary>Each coefficient's standard deviation, for a unit whose gain is off by 1.</summary>
    public double[] Spreads { get; }

    public double[] BasisAt(double[] point)
    {
        var factors = Polynomial.Factors(_type.Inputs, point);
        return UnitCorrection.Basis(Terms, _type.TypeAt(factors), factors);
    }
}
