using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Calibration;

/// <summary>Chooses the points that tell most about one unit's correction: a Bayesian D-optimal design, by Fedorov's exchanges.</summary>
internal sealed class PointPlanner
{
    public const int MaxPoints = 50;

    // The design hardly depends on how far the unit is really off.
    private const double SupposedDeviation = 0.03;
    private const int SignalSteps = 20;
    private const int Sweeps = 3;

    private readonly Characteristic _type;
    private readonly CorrectionPrior _prior;
    private readonly double _scatter;

    private PointPlanner(Characteristic type)
    {
        (_type, _prior) = (type, new CorrectionPrior(type));
        _scatter = Math.Max(type.Scatter, 1e-4 * type.Output.Span / type.Weighting.ScaleAt(type.Output.Max));
    }

    /// <param name="measured">Points that are in hand already.</param>
    /// <returns>The inputs of each point, by rising signal.</returns>
    public static List<double[]> Plan(Characteristic type, int count, IReadOnlyList<double[]> measured)
    {
        var planner = new PointPlanner(type);
        var candidates = planner.Candidates();
        var (rows, inHand) = (candidates.ConvertAll(planner.Row), measured.Select(planner.Row).ToList());
        var chosen = new List<int>();
        for (var step = 0; step < Sweeps * count; step++)
        {
            if (chosen.Count == count)
            {
                chosen.RemoveAt(0);
            }

            var known = planner.Knowledge([.. inHand, .. chosen.Select(candidate => rows[candidate])]);
            chosen.Add(Enumerable.Range(0, rows.Count).MaxBy(candidate => known.Uncertainty(rows[candidate])));
        }

        return [.. chosen.Order().Select(candidate => candidates[candidate])];
    }

    /// <summary>The correction is linear in each influence, so only the ends of their ranges can be best.</summary>
    private List<double[]> Candidates()
    {
        var signal = _type.Inputs[0];
        var inner = Enumerable.Range(1, SignalSteps - 1).Select(step => signal.Unscaled((2.0 * step / SignalSteps) - 1));
        var points = inner.Prepend(signal.Min).Append(signal.Max).Select(value => new[] { value });
        return [.. _type.Inputs.Skip(1).Aggregate(points, (all, input) => all.SelectMany(point => (double[][])[[.. point, input.Min], [.. point, input.Max]]))];
    }

    private double[] Row(double[] point)
    {
        var noise = _scatter * _type.Weighting.ScaleAt(_type.ValueAt(point));
        return Array.ConvertAll(_prior.BasisAt(point), value => value / noise);
    }

    /// <summary>The covariance of a linear fit does not depend on what is observed. The row of zeros lets it start with no points.</summary>
    private FitResult Knowledge(List<double[]> rows) => LeastSquares.Fit(
        LeastSquares.Transposed([.. rows, new double[_prior.Spreads.Length]]),
        new double[rows.Count + 1],
        1,
        [.. _prior.Spreads.Select(spread => Parameter.Known("correction", 0, SupposedDeviation * spread))]);
}
