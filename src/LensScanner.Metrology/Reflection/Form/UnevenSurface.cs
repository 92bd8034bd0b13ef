using LensScanner.Metrology.Fitting;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// A weak surface shows its axis only by a faint asymmetry of its spots. Its own form can be far more uneven than that, and a fit would
/// then move the axis far off to explain it. Such a surface is fitted with its axis held, and the unevenness is left to its form.
/// </summary>
internal static class UnevenSurface
{
    /// <summary>A polished or moulded surface's slope errs by less than this, rms in rad. More is no form, but an axis that does lie far off.</summary>
    private const double PlausibleSlopeError = 3e-4;

    /// <summary>The most that a weak surface's slope changes over the scan.</summary>
    private const double Weak = 0.1;

    /// <summary>Whether the axis has come out far from where it was said to be, and far from the middle of the points too.</summary>
    public static bool HasPushedTheAxis(SurfaceProblem problem, Estimate estimate, Geometry geometry)
    {
        var stated = geometry[Term.Centre];
        if (stated.Uncertainty is not > 0)
        {
            return false;
        }

        var (low, high) = Ends(problem);
        var centre = estimate[Term.Centre];
        var fromMiddle = Math.Abs(centre - ((low + high) / 2));
        return stated.Uncertainty switch
        {
            double.PositiveInfinity => fromMiddle > (high - low) / 2 && Math.Abs(centre - stated.Value) > Math.Max((high - low) / 2, 3 * estimate.Uncertainty(Term.Centre)),
            _ => fromMiddle > (high - low) / 4 && Math.Abs(centre - stated.Value) > 3 * stated.Uncertainty,
        };
    }

    /// <summary>Null unless the surface is weak, and its form could explain the points.</summary>
    public static (Readings Used, SurfaceProblem Problem, Estimate Estimate)? Fit(Readings readings, Geometry geometry, SurfaceOptions options)
    {
        if (!(geometry[Term.Centre].Uncertainty > 0) || readings.Count < 2)
        {
            return null;
        }

        var (low, high) = (readings.H.Min(), readings.H.Max());
        var stated = geometry[Term.Centre].Value;
        var centre = stated >= low && stated <= high ? stated : (low + high) / 2;
        try
        {
            var (used, problem) = SurfaceAnalysis.Prepare(readings, geometry, options, problem => problem.With(Term.Centre, centre, 0));
            var estimate = Estimate.Of(problem.Solve());
            var isWeak = Math.Abs(estimate[Term.Curvature]) * (high - low) < Weak;
            return isWeak && SlopeErrors.Of(problem, used, estimate.Values).Measured.RootMeanSquare() < PlausibleSlopeError ? (used, problem, estimate) : null;
        }
        catch (FitException)
        {
            // The complaint is then that of the problem as it was stated.
            return null;
        }
    }

    public static Warning? Warning(SurfaceResult result) => result.Problem[Term.Centre].IsFixed && result.Geometry[Term.Centre].Uncertainty > 0
        ? new("uneven", "The slope error is larger on one side than on the other. Only a large decentring could explain that, so the axis is fixed at "
            + $"{Trimmed(result.Centre.Value)} mm, and the unevenness is left in the form. If the lens really is far off centre, give its position.")
        : null;

    private static (double Low, double High) Ends(SurfaceProblem problem)
    {
        var (low, high) = problem.H.Extremes(problem.Data.Count);
        return (problem.H[low], problem.H[high]);
    }
}
