namespace LensScanner.Metrology.Calibration;

/// <summary>Finds the shape that best foretells points left out of the fit, for one variable and weighting.</summary>
internal sealed class ShapeSearch(PolynomialDesign design)
{
    // Of many shapes tried, some win by chance. A term must gain this much log-likelihood to be kept.
    private const double PricePerTerm = 1.5;

    // A curve through every level of an input may do anything between them, which no point left out of a grid can show.
    private const double PriceOfNoSpareLevel = 4;

    // In points × terms², which is what a fit costs. It bounds the time, and the same table always gives the same answer.
    private const double WorkLimit = 1e9;

    private readonly Dictionary<string, double> _scores = [];
    private readonly double _meanLogScale = design.Samples.Output.Values.Average(output => Math.Log(design.Weighting.ScaleAt(output)));
    private readonly double _rounding = 1e-11 * design.Samples.Output.Values.Max(Math.Abs);
    private double _work;

    private int Inputs => design.Inputs.Count;

    public Shape Best()
    {
        var best = new Shape([.. Enumerable.Repeat(1, Inputs)], 1);
        for (var degree = 2; degree <= Math.Min(best.CrossDegree + 2, CalibrationLimits.Degree); degree++)
        {
            best = Better(best, new Shape([.. Enumerable.Range(0, Inputs).Select(input => Math.Min(degree, design.HighestDegree(input)))], degree));
        }

        for (Shape? last = null; !ReferenceEquals(best, last);)
        {
            last = best;
            for (var input = 0; input < Inputs; input++)
            {
                // Steps of two pass over the degree that an odd or even function has no use for.
                foreach (var (step, crossStep) in (ReadOnlySpan<(int, int)>)[(-1, 0), (-2, 0), (1, 0), (2, 0), (1, 1), (2, 2)])
                {
                    best = Better(best, best.Moved(input, step, crossStep));
                }
            }

            foreach (var crossStep in (ReadOnlySpan<int>)[-1, -2, 1, 2])
            {
                best = Better(best, best.Moved(0, 0, crossStep));
            }
        }

        return best;
    }

    /// <summary>The negative log-likelihood of the points left out, which unlike an rms error can compare weightings.</summary>
    public double Score(int[][] terms)
    {
        var count = design.Samples.Count;
        _work += (double)count * terms.Length * terms.Length;
        return design.TryFit(terms) is { } fit
            ? (count * Math.Max(Math.Log(fit.CrossValidated) + _meanLogScale, Math.Log(_rounding))) + (PricePerTerm * terms.Length)
            : double.PositiveInfinity;
    }

    private Shape Better(Shape holder, Shape challenger) => Score(holder) > Score(challenger) + 1e-6 ? challenger : holder;

    private double Score(Shape shape)
    {
        var allowed = shape.CrossDegree >= 1 && shape.Degrees[0] >= 1
            && shape.Degrees.Index().All(input => input.Item >= 0 && input.Item <= design.HighestDegree(input.Index));
        if (!allowed)
        {
            return double.PositiveInfinity;
        }

        if (!_scores.TryGetValue(shape.ToString(), out var score))
        {
            var terms = shape.Terms(Math.Clamp(2 * design.Samples.Count / 3, Inputs + 1, CalibrationLimits.Terms));
            var exhausted = shape.Degrees.Index().Count(input => input.Item > 2 && input.Item == design.Levels[input.Index] - 1);
            _scores[shape.ToString()] = score = terms is null || _work > WorkLimit ? double.PositiveInfinity : Score(terms) + (PriceOfNoSpareLevel * exhausted);
        }

        return score;
    }
}
