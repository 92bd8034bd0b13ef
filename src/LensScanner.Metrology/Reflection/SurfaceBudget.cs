using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>Where the uncertainty of a fitted surface comes from.</summary>
internal static class SurfaceBudget
{
    /// <summary>The budget of the curvature. The terms of a rig calibration make one line, as apart they largely cancel.</summary>
    /// <param name="estimatedSpots">Whether u(b) came from the scatter, which makes it type A.</param>
    public static List<BudgetLine> Of(Estimate estimate, SurfaceProblem problem, RigCalibration? calibration, bool estimatedSpots)
    {
        var lines = estimate.PointLines.Select((line, index) => estimatedSpots && index < Math.Max(estimate.Residuals.Length, problem.HasBack ? problem.Screens + 1 : 0)
            ? line with { Type = EvaluationType.A, DegreesOfFreedom = estimate.DegreesOfFreedom }
            : line).ToList();
        lines.AddRange(Terms.All.Where(term => problem[term].IsKnown && calibration?.Find(term) is null).Select(term =>
            BudgetLine.Of(new Input(term.Name(), problem[term].Value, problem[term].Uncertainty, term.Unit()), estimate.Sensitivities[(int)term])));

        // The parameters past the terms come in sets of one name, such as the coefficients of an error map.
        var uncalibrated = Terms.Count + (calibration?.Coefficients ?? 0);
        lines.AddRange(Enumerable.Range(uncalibrated, problem.Parameters.Length - uncalibrated).Where(i => problem.Parameters[i].IsKnown)
            .GroupBy(i => problem.Parameters[i].Name, i => Math.Pow(estimate.Sensitivities[i] * problem.Parameters[i].Uncertainty, 2))
            .Select(set => new BudgetLine(set.Key, set.Sum())));

        // Where the points find the centre, a loose statement of it has no part in the result.
        var negligible = 1e-6 * lines.Sum(line => line.Variance);
        lines.RemoveAll(line => line.Name == Term.Centre.Name() && line.Variance < negligible && estimate.Uncertainty(Term.Centre) < 0.1 * line.StandardUncertainty);
        if (calibration is not null)
        {
            lines.Add(new BudgetLine($"rig calibration {calibration.Id}", calibration.Propagate(estimate.Sensitivities, estimate.Sensitivities)));
        }

        return lines;
    }

    /// <summary>The lines that share one estimate of the scatter are one part of the variance.</summary>
    public static double DegreesOfFreedom(IEnumerable<BudgetLine> budget) => Coverage.EffectiveDegreesOfFreedom(
        budget.GroupBy(line => line.DegreesOfFreedom).Select(group => (group.Sum(line => line.Variance), group.Key)));

    /// <summary>R = 1/c, so each sensitivity is multiplied by −R².</summary>
    public static List<BudgetLine> ForRadius(IEnumerable<BudgetLine> budget, double radius) =>
        [.. budget.Select(line => line with { Variance = line.Variance * Math.Pow(radius, 4), Sensitivity = -line.Sensitivity * radius * radius })];
}
