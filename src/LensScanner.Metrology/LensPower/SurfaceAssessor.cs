using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

/// <summary>A fitted surface as a certificate may state it. Where its points scatter more than they should, u is widened to match.</summary>
internal static class SurfaceAssessor
{
    private static readonly Term[] OfTheRig =
        [Term.Distance, Term.Separation, Term.StageScale, Term.DetectorScale, Term.FarScale, Term.ScreenTilt, Term.Expansion, Term.SeatRadius];

    public static Input Curvature(SurfaceResult surface) =>
        new("curvature", surface.Curvature.Value, Widening(surface) * surface.Curvature.StandardUncertainty, surface.Curvature.Unit)
        {
            DegreesOfFreedom = SurfaceBudget.DegreesOfFreedom(surface.Budget),
        };

    /// <summary>
    /// The covariance of two curvatures from one rig. A shared calibration gives its part exactly. How much of the rest is common
    /// to both scans is not known, so it counts as common where that raises the uncertainty of a lens's power, and else not.
    /// </summary>
    public static double Covariance(SurfaceResult first, SurfaceResult second)
    {
        var (one, other) = (first.Geometry.Calibration, second.Geometry.Calibration);
        var calibrated = OfTheRig.Where(term => (one?.Find(term) ?? other?.Find(term)) is not null).ToList();
        var stated = OfTheRig.Except(calibrated).Sum(term => Math.Max(0, Effect(first, term) * Effect(second, term))) + Math.Max(0, OfStatedMaps(first, second));

        // Two calibrations may well rest on one reference sphere.
        var sameSense = first.Curvature.Value * second.Curvature.Value > 0;
        return stated + (one?.Id == other?.Id ? first.CurvatureCovariance(second) : sameSense ? Calibrated(first) * Calibrated(second) : 0);

        double Calibrated(SurfaceResult surface) => Math.Sqrt(surface.Geometry.Calibration is null
            ? calibrated.Sum(term => Math.Pow(Effect(surface, term), 2))
            : surface.CurvatureCovariance(surface));

        static double Effect(SurfaceResult surface, Term term) =>
            surface.Problem[term].IsKnown ? surface.Estimate.Sensitivities[(int)term] * surface.Problem[term].Uncertainty : 0;
    }

    /// <summary>Judges the radius or, for a surface that cannot be told from flat, the curvature against the same limits.</summary>
    public static Finding Judge(SurfaceResult surface, double? nominal, double? tolerance, DecisionRule rule)
    {
        if (tolerance is not null && !(Math.Abs(nominal ?? 0) > tolerance))
        {
            throw new BadInputException("A tolerance needs a nominal radius, and must be less than that radius.");
        }

        var limits = tolerance is { } halfWidth ? Tolerance.Around(nominal!.Value, halfWidth) : null;
        var (name, result) = surface.IsFlat ? ("Curvature", surface.Curvature) : ("Radius of curvature", surface.Radius);
        var excess = (Math.Pow(Widening(surface), 2) - 1) * Math.Pow(result.StandardUncertainty, 2);
        IReadOnlyList<BudgetLine> budget = excess > 0 ? [.. surface.Budget, new("excess scatter", excess) { Type = EvaluationType.A }] : surface.Budget;
        result = result with { StandardUncertainty = Widening(surface) * result.StandardUncertainty };
        var decision = rule.Decide(
            result,
            surface.IsFlat && limits is not null ? new(1 / limits.Upper, 1 / limits.Lower) : limits,
            SurfaceBudget.DegreesOfFreedom(budget));
        var finding = new Finding(name, result, budget, decision) { Nominal = nominal, Advice = Advice.For(AsInputs(result, budget), decision, rule) };
        return surface.MayBeJudged ? finding : finding.Withheld();
    }

    /// <summary>Judges the power from a fit of both faces.</summary>
    public static Finding Judge(LensResult lens, double? nominal, double? tolerance, DecisionRule rule)
    {
        var limits = nominal is { } centre && tolerance is { } halfWidth ? Tolerance.Around(centre, halfWidth) : null;
        var decision = rule.Decide(lens.Power, limits, SurfaceBudget.DegreesOfFreedom(lens.PowerBudget));
        return new(LensAssessor.PowerName, lens.Power, lens.PowerBudget, decision)
        {
            Nominal = nominal,
            Advice = Advice.For(AsInputs(lens.Power, lens.PowerBudget), decision, rule),
        };
    }

    /// <summary>Of the repeating errors that no calibration has mapped, whose coefficients are each 0 ± 1.</summary>
    private static double OfStatedMaps(SurfaceResult first, SurfaceResult second)
    {
        return Uncalibrated(first).Zip(Uncalibrated(second), (one, other) => one * other).Sum();

        static IEnumerable<double> Uncalibrated(SurfaceResult surface) =>
            surface.Estimate.Sensitivities.Skip(Terms.Count + (surface.Geometry.Calibration?.Coefficients ?? 0));
    }

    private static double Widening(SurfaceResult surface) => surface.ScaledRadius is null || surface.IsWidened ? 1 : Math.Sqrt(surface.ChiSquared / surface.DegreesOfFreedom);

    /// <summary>A line with no uncertainty of its own, such as a rig calibration's, stands for itself in the result's unit.</summary>
    private static Evaluation AsInputs(Quantity result, IReadOnlyList<BudgetLine> budget)
    {
        var inputs = new InputSet(budget.Select(line => line.StandardUncertainty is > 0 and var own
            ? new Input(line.Name, 0, own, line.Unit) { DegreesOfFreedom = line.DegreesOfFreedom }
            : new Input(line.Name, 0, Math.Abs(line.Contribution), result.Unit) { DegreesOfFreedom = line.DegreesOfFreedom }));
        return Gum.Combine(result.Value, [.. budget.Zip(inputs, (line, input) => line.Contribution / input.StandardUncertainty)], inputs, result.Unit);
    }
}
