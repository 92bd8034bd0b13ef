using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Calibration;

/// <summary>
/// How one unit is expected to differ from its type: mostly in gain, less in the slope of that gain along the signal, and less
/// again with each higher degree and with the influences. What a few points cannot determine thus stays in the uncertainty.
/// One more unknown is a gain in the signal itself, which moves all of those terms together, in proportions that the type gives.
/// </summary>
internal sealed class CorrectionPrior
{
    private const int SignalDegree = 4;
    private const double FallPerDegree = 0.35;
    private const double InfluenceShare = 0.08;
    private const double SignalGainShare = 2;

    private readonly Characteristic _type;
    private readonly double[] _signalGain;

    public CorrectionPrior(Characteristic type)
    {
        _type = type = type with { Correction = null };
        var parts = Enumerable.Range(0, SignalDegree + 1).Select(degree => (Term: Term(degree, influence: 0), Spread: Math.Pow(FallPerDegree, degree)))
            .Concat(
                from input in Enumerable.Range(1, type.Inputs.Count - 1)
                from degree in Enumerable.Range(0, 2)
                select (Term: Term(degree, input), Spread: InfluenceShare * Math.Pow(FallPerDegree, degree))).ToList();
        Terms = [.. parts.Select(part => part.Term)];
        var offset = type.Weighting.Kind == WeightingKind.Absolute ? type.Output.Span : type.Weighting.Floor;
        double[] spreads = [.. parts.Select(part => part.Spread), FallPerDegree * offset];
        _signalGain = SignalGain(spreads);
        Spreads = [.. spreads, SignalGainShare];

        int[] Term(int degree, int influence) => [.. type.Inputs.Select((_, input) => input == 0 ? degree : input == influence ? 1 : 0)];
    }

    public int[][] Terms { get; }

    /// <summary>Each unknown's standard deviation, for a unit whose gain is off by 1.</summary>
    public double[] Spreads { get; }

    /// <summary>What each unknown adds to the output.</summary>
    public double[] BasisAt(double[] point)
    {
        var basis = CoefficientBasis(point);
        return [.. basis, TensorPrimitives.Dot<double>(basis, _signalGain)];
    }

    /// <summary>A <see cref="UnitCorrection"/>'s coefficients, from the unknowns.</summary>
    public double[] ToCoefficients(double[] unknowns) => [.. _signalGain.Select((share, term) => unknowns[term] + (share * unknowns[^1]))];

    /// <summary>The coefficients that mimic a gain in the signal, less its plain gain, and scaled to one standard deviation.</summary>
    private double[] SignalGain(double[] spreads)
    {
        const double Step = 1e-4;
        var random = new RandomStream(0, 0);
        double[][] points = [.. Enumerable.Range(0, 100).Select(_ => _type.Inputs.Select(input => input.Unscaled((2 * random.NextDouble()) - 1)).ToArray())];
        var changes = Array.ConvertAll(points, point => (_type.ValueAt([point[0] * (1 + Step), .. point[1..]]) - _type.ValueAt(point)) / Step);
        var size = _type.Output.Span / _type.Weighting.ScaleAt(_type.Output.Max);
        double[] shares = [.. LeastSquares.Fit(
            LeastSquares.Transposed(Array.ConvertAll(points, CoefficientBasis)),
            changes,
            Array.ConvertAll(points, point => 0.01 * size * _type.Weighting.ScaleAt(_type.ValueAt(point))),
            [.. spreads.Select(spread => Parameter.Known("correction", 0, spread))]).Values];
        shares[0] = 0;

        // Where the output is a power of the signal, the two gains are one, and nothing is left to scale up.
        var length = Math.Max(0.1, Math.Sqrt(shares.Zip(spreads, (share, spread) => Math.Pow(share / spread, 2)).Sum()));
        return Array.ConvertAll(shares, share => share / length);
    }

    private double[] CoefficientBasis(double[] point)
    {
        var factors = Polynomial.Factors(_type.Inputs, point);
        return UnitCorrection.Basis(Terms, _type.TypeAt(factors), factors);
    }
}
