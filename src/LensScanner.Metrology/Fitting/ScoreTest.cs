using Lane = System.Numerics.Vector<double>;

namespace LensScanner.Metrology.Fitting;

/// <summary>Rao's score test: what a fit would gain from one more free parameter, found without fitting again.</summary>
internal sealed class ScoreTest(FitResult fit, int parameter)
{
    /// <summary>With less of its slope that the fitted parameters cannot imitate, rounding decides the gain.</summary>
    private const double LeastOwnShare = 1e-8;

    // With a for its slopes, A for those of the fitted parameters, and w for the misfits: Aᵀ·M⁻¹·a, aᵀ·M⁻¹·a and aᵀ·M⁻¹·w.
    private readonly double[] _overlaps = new double[fit.Values.Count];
    private double _information;
    private double _score;

    /// <summary>How far χ² would fall if the parameter were freed, were the model linear in it. Null where the points cannot tell.</summary>
    public double? Gain
    {
        get
        {
            var own = _information - Math.Pow(fit.Uncertainty(_overlaps), 2);
            return own > LeastOwnShare * _information ? _score * _score / own : null;
        }
    }

    /// <summary>Adds the block that an adjuster holds, whose slopes have been weighed with M⁻¹.</summary>
    public void Add(PointAdjuster adjuster, Lane[][] scratch)
    {
        var lanes = adjuster.Block.Lanes;
        var adjustable = fit.Problem.Adjustable;
        for (var output = 0; output < scratch.Length; output++)
        {
            var slopes = adjuster.Block.ParameterSlopes[output][parameter];
            slopes.CopyTo(scratch[output], 0);
            _score += Columns.Dot(slopes, adjuster.Multipliers[output], lanes);
            for (var p = 0; p < adjustable.Length; p++)
            {
                _overlaps[adjustable[p]] += Columns.Dot(slopes, adjuster.Slopes[p][output], lanes);
            }
        }

        adjuster.Weights.Whiten(scratch);
        foreach (var whitened in scratch)
        {
            _information += Columns.Dot(whitened, whitened, lanes);
        }
    }
}
