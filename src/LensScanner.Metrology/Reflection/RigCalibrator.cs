using LensScanner.Metrology.Fitting;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <param name="Objection">Why the calibration must not be used, or null.</param>
internal sealed record RigCalibrationOutcome(
    RigCalibration Calibration, double ChiSquared, int DegreesOfFreedom, IReadOnlyList<Warning> Warnings, string? Objection)
{
    /// <summary>What the calibration leaves open. Null where it was not asked for.</summary>
    public CalibrationReview? Review { get; init; }
}

/// <param name="Readings">Of its front alone.</param>
internal sealed record ReferenceScan(ReferenceSurface Surface, Readings Readings, Geometry Geometry);

/// <summary>Turns the fit round: the radius is known, and the bench is to be found.</summary>
internal static class RigCalibrator
{
    /// <summary>A fall in χ² of four standard deviations, which a sound rig shows once in 16,000 tries of a term.</summary>
    private const double Convincing = 16;

    /// <summary>A check of a scale to this part is sure to catch the 0.7 % between two kinds of Thorlabs actuator.</summary>
    private const double UsefulCheck = 0.002;

    /// <summary>In mm: how well a careful hand puts a vertex where another was.</summary>
    private const double UsualRemounting = 0.005;

    /// <summary>Past these, in 1/mm and as a part of the radius, the wrong surface was scanned or the rig file is wrong.</summary>
    private const double RoughlyFlat = 1e-3;
    private const double RoughlyRight = 0.2;

    /// <summary>What is allowed a term whose uncertainty was not stated. The scales' 0.1 % suits a plain lead screw.</summary>
    private static readonly (Term Term, double Uncertainty)[] Calibrated =
        [(Term.Distance, 1), (Term.Separation, 1), (Term.StageScale, 1e-3), (Term.DetectorScale, 1e-3), (Term.FarScale, 1e-3)];

    /// <param name="uRadius">The standard uncertainty of the reference sphere's certified radius.</param>
    public static RigCalibrationOutcome Calibrate(string id, Readings readings, Geometry geometry, double radius, double uRadius) =>
        Calibrate(id, [new ReferenceScan(ReferenceSurface.Of(id, null, radius, uRadius), readings, geometry)]);

    /// <summary>Fits all the references together. They share the bench, which is as the last one's geometry describes it.</summary>
    public static RigCalibrationOutcome Calibrate(string id, IReadOnlyList<ReferenceScan> references)
    {
        var newest = references[^1];
        var warnings = new List<Warning>();
        var scans = references.Reverse().Select(reference => ProblemOf(reference, newest.Geometry.Maps, isOneOfSeveral: references.Count > 1)).ToList();
        if (references.Count > 1 && references.Any(reference => !(reference.Geometry.VertexShift.Uncertainty > 0)))
        {
            warnings.Add(new("assumed", $"Each reference's vertex is assumed to be positioned to within u = {Trimmed(UsualRemounting)} mm. "
                + "State that with \"seat\" in the rig file, or with --u-vertex-shift."));
        }

        var problem = scans is [var only] ? only : JointModel.Join(scans, SharedWithFirst, index => Invariant($"reference {references.Count - index}"));
        foreach (var (term, allowed) in Calibrated.Where(one => problem.Screens == 2 || one.Term is not (Term.Separation or Term.FarScale)))
        {
            if (newest.Geometry[term].Uncertainty is null)
            {
                problem = problem.With(term, problem[term].Value, allowed);
                warnings.Add(new("assumed", $"No uncertainty was stated for the {term.Name()}, so u = {Trimmed(allowed)} {term.Unit()}".TrimEnd()
                    + " is assumed before the calibration."));
            }
        }

        // A screen's tilt is the steady part of the carriage's wandering, so the two are kept together.
        var fit = problem.Solve();
        var maps = problem.Model.Maps;
        Term[] terms = [.. Calibrated.Select(one => one.Term).Concat(maps.Count > 0 ? [Term.ScreenTilt] : []).Where(term => !problem[term].IsFixed)];
        var calibration = RigCalibration.Of(id, fit, terms, maps) with
        {
            References = [.. references.Select(reference => reference.Surface)],
            Roll = references.Select(RollOf).OfType<Stated>().OrderBy(roll => roll.Uncertainty).Cast<Stated?>().FirstOrDefault(),
        };
        var solved = problem.StartedAt(fit.Values);
        return new(calibration, fit.ChiSquared, fit.DegreesOfFreedom, [.. warnings, .. WeakChecks(solved, references)], Objection(solved, fit, references.Count));
    }

    private static (Term, int)? SharedWithFirst(Term term) =>
        term is Term.Curvature or Term.Centre or Term.Zero or Term.FarZero or Term.VertexShift or Term.Expansion or Term.Miss or Term.Thickness ? null : (term, 1);

    private static SurfaceProblem ProblemOf(ReferenceScan reference, IReadOnlyList<ErrorMap> maps, bool isOneOfSeveral)
    {
        var (surface, readings, geometry) = reference;
        geometry = geometry with { Maps = maps };
        if (isOneOfSeveral && !(geometry.VertexShift.Uncertainty > 0))
        {
            geometry = geometry with { VertexShift = new(geometry.VertexShift.Value, UsualRemounting) };
        }

        var options = new SurfaceOptions();
        SurfaceChecks.Require(readings, geometry, options);
        var (_, problem) = SurfaceAnalysis.Prepare(readings, geometry, options);
        var measured = problem.Solve().Values[(int)Term.Curvature];
        if (!(surface.Curvature == 0 ? Math.Abs(measured) < RoughlyFlat : Math.Abs((surface.Curvature / measured) - 1) < RoughlyRight))
        {
            var expected = surface.Curvature == 0 ? "a flat" : $"the reference's {Trimmed(1 / surface.Curvature)} mm";
            throw new BadInputException($"The scan gives R = {Significant(1 / measured, 4)} mm, far from {expected}: "
                + "check its sign (convex is positive), the screen's distance and each axis's counts per mm.");
        }

        return problem.With(Term.Curvature, surface.Curvature, surface.UCurvature);
    }

    private static Stated? RollOf(ReferenceScan reference)
    {
        var (_, problem) = SurfaceAnalysis.Prepare(reference.Readings, reference.Geometry with { Maps = [] }, new SurfaceOptions());
        return problem.TrySolve() is { } fit ? AcrossFit.Of(reference.Readings, reference.Geometry, problem, [.. fit.Values], isSphere: true)?.Roll : null;
    }

    /// <summary>With one sphere, a loosely known d can absorb a wrong scale. Lenses of other radii would then come out wrong.</summary>
    private static IEnumerable<Warning> WeakChecks(SurfaceProblem problem, IReadOnlyList<ReferenceScan> references) =>
        from term in new[] { Term.StageScale, Term.DetectorScale, Term.FarScale }
        where problem[term].IsKnown
        let fit = problem.Freeing(term).TrySolve()
        where fit is not null && 2 * fit.Uncertainty((int)term) > Math.Max(UsefulCheck, 4 * problem[term].Uncertainty)
        let subject = references.Count == 1 ? "The reference barely checks" : "The references barely check"
        let cure = references.Any(reference => reference.Surface.Curvature == 0) ? "" : " Add a flat with --add: it comes out flat only if the scales agree."
        select new Warning(
            "weak-check",
            $"{subject} the {term.Name()}: the points alone find an error of {Pair(100 * fit.Values[(int)term], 200 * fit.Uncertainty((int)term))} %, "
            + $"so the rig file's value is used unverified.{cure}");

    /// <summary>Sets each stated term free in turn, and blames those whose freedom mends the fit.</summary>
    private static string? Objection(SurfaceProblem problem, FitResult fit, int references)
    {
        var suspects = Calibrated.Select(one => one.Term).Where(term => !problem[term].IsFree)
            .Select(term => (Term: term, Fit: problem.Freeing(term).TrySolve())).Where(one => fit.ChiSquared - one.Fit?.ChiSquared > Convincing)
            .OrderBy(one => one.Fit!.ChiSquared).ToList();
        if (suspects is [var (_, best), ..] && FitResult.ChanceOf(best!.ChiSquared, best.DegreesOfFreedom) > 1e-6)
        {
            var findings = suspects.Where(one => one.Fit!.ChiSquared - best.ChiSquared < Convincing).Select(one => Finding(one.Term, one.Fit!));
            var subject = references == 1 ? "The reference sphere contradicts" : "The references contradict";
            return $"{subject} the rig file: {string.Join("; or else ", findings)}.";
        }

        if (references > 1 && FitResult.ChanceOf(fit.ChiSquared, fit.DegreesOfFreedom) < Residuals.RareFalseAlarm)
        {
            return Invariant($"The references do not fit one bench (χ² = {fit.ChiSquared:F1} on {fit.DegreesOfFreedom} degrees of freedom): check this one's ")
                + "certified figure, that its vertex is where the others' were, and the pitches and each u in the rig file.";
        }

        return FitResult.ChanceOf(fit.ChiSquared, fit.DegreesOfFreedom) >= Residuals.RareFalseAlarm ? null : Invariant(
            $"The scan does not fit the reference sphere (χ² = {fit.ChiSquared:F1} on {fit.DegreesOfFreedom} degrees of freedom): check the sphere, the scales and each u in the rig file.");
    }

    private static string Finding(Term term, FitResult fit)
    {
        var (value, expanded) = (fit.Values[(int)term], 2 * fit.Uncertainty((int)term));
        return term is Term.Distance or Term.Separation
            ? $"the {term.Name()} is {Pair(value, expanded)} mm"
            : $"the {term.Name()} is off by {Pair(100 * value, 100 * expanded)} % (true travel relative to reported), so check its counts per mm";
    }
}
