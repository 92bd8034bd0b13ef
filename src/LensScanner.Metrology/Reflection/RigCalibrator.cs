using LensScanner.Metrology.Fitting;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <param name="Objection">Why the calibration must not be used, or null.</param>
internal sealed record RigCalibrationOutcome(
    RigCalibration Calibration, double ChiSquared, int DegreesOfFreedom, IReadOnlyList<Warning> Warnings, string? Objection);

/// <summary>Turns the fit round: the radius is known, and the bench is to be found.</summary>
internal static class RigCalibrator
{
    /// <summary>A fall in χ² of four standard deviations, which a sound rig shows once in 16,000 tries of a term.</summary>
    private const double Convincing = 16;

    /// <summary>A check of a scale to this part is sure to catch the 0.7 % between two kinds of Thorlabs actuator.</summary>
    private const double UsefulCheck = 0.002;

    /// <summary>What is allowed a term whose uncertainty was not stated. The scales' 0.1 % suits a plain lead screw.</summary>
    private static readonly (Term Term, double Uncertainty)[] Calibrated =
        [(Term.Distance, 1), (Term.Separation, 1), (Term.StageScale, 1e-3), (Term.DetectorScale, 1e-3), (Term.FarScale, 1e-3)];

    /// <param name="uRadius">The standard uncertainty of the reference sphere's certified radius.</param>
    public static RigCalibrationOutcome Calibrate(string id, Readings readings, Geometry geometry, double radius, double uRadius)
    {
        var options = new SurfaceOptions();
        SurfaceChecks.Require(readings, geometry, options);
        var (_, problem) = SurfaceAnalysis.Prepare(readings, geometry, options);
        var measured = 1 / problem.Solve().Values[(int)Term.Curvature];
        if (!(Math.Abs((measured / radius) - 1) < 0.2))
        {
            throw new BadInputException($"The scan gives R = {Significant(measured, 4)} mm, far from the reference's {Trimmed(radius)} mm: "
                + "check its sign (convex is positive), the screen's distance and each axis's counts per mm.");
        }

        var warnings = new List<Warning>();
        foreach (var (term, allowed) in Calibrated.Where(one => problem.Screens == 2 || one.Term is not (Term.Separation or Term.FarScale)))
        {
            if (geometry[term].Uncertainty is null)
            {
                problem = problem.With(term, problem[term].Value, allowed);
                warnings.Add(new("assumed", $"No uncertainty was stated for the {term.Name()}, so u = {Trimmed(allowed)} {term.Unit()}".TrimEnd()
                    + " is assumed before the calibration."));
            }
        }

        problem = problem.With(Term.Curvature, 1 / radius, uRadius / (radius * radius));
        var fit = problem.Solve();
        Term[] terms = [.. Calibrated.Select(one => one.Term).Where(term => !problem[term].IsFixed)];
        var calibration = new RigCalibration(
            id,
            terms,
            [.. terms.Select(term => fit.Values[(int)term])],
            [.. terms.Select(a => terms.Select(b => fit.Covariance((int)a, (int)b)).ToArray())])
        {
            Roll = AcrossFit.Of(readings, geometry, problem, [.. fit.Values], isSphere: true)?.Roll,
        };
        var solved = problem.StartedAt(fit.Values);
        return new(calibration, fit.ChiSquared, fit.DegreesOfFreedom, [.. warnings, .. WeakChecks(solved)], Objection(solved, fit));
    }

    /// <summary>With one sphere, a loosely known d can absorb a wrong scale. Lenses of other radii would then come out wrong.</summary>
    private static IEnumerable<Warning> WeakChecks(SurfaceProblem problem) =>
        from term in new[] { Term.StageScale, Term.DetectorScale, Term.FarScale }
        where problem[term].IsKnown
        let fit = problem.Freeing(term).TrySolve()
        where fit is not null && 2 * fit.Uncertainty((int)term) > Math.Max(UsefulCheck, 4 * problem[term].Uncertainty)
        select new Warning(
            "weak-check",
            $"The sphere barely checks the {term.Name()}: on its own it finds an error of {Pair(100 * fit.Values[(int)term], 200 * fit.Uncertainty((int)term))} %, "
            + "so the rig file's figure is taken on trust. Scan a flat too: it comes out flat only if the scales agree.");

    /// <summary>Sets each stated term free in turn, and blames those whose freedom mends the fit.</summary>
    private static string? Objection(SurfaceProblem problem, FitResult fit)
    {
        var suspects = Calibrated.Select(one => one.Term).Where(term => !problem[term].IsFree)
            .Select(term => (Term: term, Fit: problem.Freeing(term).TrySolve())).Where(one => fit.ChiSquared - one.Fit?.ChiSquared > Convincing)
            .OrderBy(one => one.Fit!.ChiSquared).ToList();
        if (suspects is [var (_, best), ..] && FitResult.ChanceOf(best!.ChiSquared, best.DegreesOfFreedom) > 1e-6)
        {
            var findings = suspects.Where(one => one.Fit!.ChiSquared - best.ChiSquared < Convincing).Select(one => Finding(one.Term, one.Fit!));
            return $"The reference sphere contradicts the rig file: {string.Join("; or else ", findings)}.";
        }

        return FitResult.ChanceOf(fit.ChiSquared, fit.DegreesOfFreedom) >= Residuals.RareFalseAlarm ? null : Invariant(
            $"The scan does not fit the reference sphere (χ² = {fit.ChiSquared:F1} on {fit.DegreesOfFreedom} degrees of freedom): check the sphere, the scales and each u in the rig file.");
    }

    private static string Finding(Term term, FitResult fit)
    {
        var (value, expanded) = (fit.Values[(int)term], 2 * fit.Uncertainty((int)term));
        return term is Term.Distance or Term.Separation
            ? $"the {term.Name()} is {Pair(value, expanded)} mm"
            : $"the {term.Name()} is off by {Pair(100 * value, 100 * expanded)} % (true travel over reported), so check its counts per mm";
    }
}
