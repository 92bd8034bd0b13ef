namespace LensScanner.Metrology.Calibration;

/// <summary>
/// Janiczek's method: a polynomial in the signal for each setting of the influences, then polynomials of its coefficients in
/// the first influence, then of theirs in the next. Each degree rises while the mean square error still falls quickly.
/// </summary>
internal static class LevelByLevel
{
    // The paper gives no figure for "quickly". A term that fits only noise leaves the mean square error about where it was.
    private const double QuickFall = 2;

    /// <param name="degrees">Null to choose them by the rule.</param>
    public static Polynomial Fit(PolynomialDesign design, int[]? degrees)
    {
        var (samples, inputs) = (design.Samples, design.Inputs);
        var nodes = design.Observed.Select((output, point) => new Node(samples.Point(point), [output])).ToList();
        var rounding = Math.Pow(1e-11 * design.Observed.Max(Math.Abs), 2);
        var chosen = new int[inputs.Count];
        foreach (var (input, scale) in inputs.Index())
        {
            var curves = nodes.GroupBy(node => string.Join(' ', node.Point.Skip(input + 1).Select(value => BitConverter.DoubleToInt64Bits(value + 0.0))))
                .Select(curve => curve.ToList()).ToList();
            var levels = curves.Min(curve => curve.DistinctBy(node => node.Point[input]).Count());
            if (levels <= (degrees?[input] ?? 1))
            {
                throw new BadInputException(
                    $"{samples.Source} is not a grid: the level-by-level method needs {(degrees?[input] ?? 1) + 1} values of {scale.Name} "
                    + $"at every setting of the inputs after it, and one has {levels}; the default method takes scattered points.");
            }

            var highest = Math.Min(Math.Min(levels - 2, CalibrationLimits.Degree), (CalibrationLimits.Terms / nodes[0].Values.Length) - 1);
            var level = FitCurves(curves, input, scale, degrees?[input] ?? 1);
            while (degrees is null && level.Degree < highest && level.MeanSquare > rounding
                && FitCurves(curves, input, scale, level.Degree + 1) is var next && next.MeanSquare * QuickFall < level.MeanSquare)
            {
                level = next;
            }

            (nodes, chosen[input]) = (level.Nodes, level.Degree);
        }

        var terms = Shape.Nested(chosen).Terms(CalibrationLimits.Terms)
            ?? throw new BadInputException($"The level-by-level method needs more than the limit of {CalibrationLimits.Terms} terms here.");
        return new Polynomial(terms, nodes.Single().Values);
    }

    private static Level FitCurves(List<List<Node>> curves, int input, InputScale scale, int degree)
    {
        var (nodes, squares, freedom) = (new List<Node>(), 0.0, 0);
        foreach (var curve in curves)
        {
            var columns = LeastSquares.Transposed(curve.ConvertAll(node => Polynomial.Legendre(scale.Scaled(node.Point[input]), degree)));
            var fits = Array.ConvertAll(LeastSquares.Transposed(curve.ConvertAll(node => node.Values)), values => LeastSquares.Fit(columns, values, 1));
            nodes.Add(new Node(curve[0].Point, [.. fits.SelectMany(fit => fit.Values)]));
            squares += fits.Sum(fit => fit.ChiSquared);
            freedom += fits.Sum(fit => fit.DegreesOfFreedom);
        }

        return new Level(degree, nodes, squares / Math.Max(freedom, 1));
    }

    /// <summary>The coefficients found so far, at one setting of the inputs that are still to come.</summary>
    private sealed record Node(double[] Point, double[] Values);

    private sealed record Level(int Degree, List<Node> Nodes, double MeanSquare);
}
