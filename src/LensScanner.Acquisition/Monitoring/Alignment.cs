using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>All that a recording takes as known: every term of the model but the curvature. It is stored as JSON.</summary>
/// <param name="Place">What <see cref="At"/> is measured from, on the stage's scale.</param>
/// <param name="CalibrationId">The rig calibration that went into it.</param>
internal sealed record Alignment(AlignmentMethod Method, double Place, double At, RigCalibration Terms, string? CalibrationId)
{
    internal Quantity Centre => QuantityOf(Term.Centre);

    internal Quantity Zero => QuantityOf(Term.Zero);

    /// <summary>Where the stage is parked.</summary>
    internal double H => Place + At;

    /// <param name="widening">The factor on every uncertainty, for points that scatter more than they should.</param>
    public static RigCalibration TermsOf(FitResult fit, double widening = 1)
    {
        Term[] terms =
            [.. Metrology.Reflection.Terms.All.Where(term => term != Term.Curvature && (fit.Values[(int)term] != 0 || !fit.Parameters[(int)term].IsFixed))];
        var found = RigCalibration.Of("alignment", fit, terms, (fit.Problem.Model as SpotModel)?.Maps ?? []);
        return found with { Covariance = Array.ConvertAll(found.Covariance, row => Array.ConvertAll(row, covariance => widening * widening * covariance)) };
    }

    private Quantity QuantityOf(Term term) => Terms.Find(term) is { } known ? Quantity.Of(known.Value, known.Uncertainty ?? 0, "mm") : Quantity.Of(0, 0, "mm");
}
