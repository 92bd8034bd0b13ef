namespace LensScanner.Metrology.Reflection;

/// <summary>
/// What to try when a fit fails. It may have started too far off. Or the surface is so flat that it has no axis and no conic
/// constant to find, and then neither matters to its curvature, so a loose statement of them will do.
/// </summary>
internal static class SecondTries
{
    private static readonly double[] OtherDistances = [300, 1000, 3000, 30];

    public static IEnumerable<Func<SurfaceProblem, SurfaceProblem>> For(Geometry geometry, SurfaceOptions options)
    {
        if (IsFree(geometry, Term.Centre))
        {
            yield return problem => problem.With(Term.Centre, Middle(problem), double.PositiveInfinity);
            yield return WithLooseCentre;
        }

        if (FindsConic(options))
        {
            yield return problem => WithLooseCentre(problem).With(Term.Conic, 0, SurfaceProblem.AsphereConicUncertainty);
        }

        foreach (var distance in IsFree(geometry, Term.Distance) ? OtherDistances : [])
        {
            yield return problem => problem.With(Term.Distance, distance, double.PositiveInfinity);
        }
    }

    /// <summary>On a weak surface a free axis wanders far off, and takes the vertex radius with it.</summary>
    public static bool HasLostTheAxis(SurfaceProblem problem, Estimate estimate) =>
        problem[Term.Centre].IsFree && estimate.Uncertainty(Term.Centre) > Leeway(problem);

    /// <summary>A loose statement may stand in only for what the points say next to nothing about.</summary>
    public static bool IsSound(SurfaceProblem problem, Estimate estimate, Geometry geometry, SurfaceOptions options) =>
        !HasLostTheAxis(problem, estimate) && estimate[Term.Distance] > 0 && Loosened(problem, geometry, options).All(term =>
            estimate.Uncertainty(term) > 0.5 * problem[term].Uncertainty
            && Math.Abs(estimate[term] - problem[term].Value) < 2 * problem[term].Uncertainty
            && (term != Term.Centre || Math.Abs(estimate[Term.Curvature]) * problem[term].Uncertainty < 0.1));

    /// <summary>The terms that were to be found, and are stated loosely instead.</summary>
    public static IEnumerable<Term> Loosened(SurfaceProblem problem, Geometry geometry, SurfaceOptions options) => new[] { Term.Centre, Term.Conic }
        .Where(term => problem[term].IsKnown && (term == Term.Conic ? FindsConic(options) : IsFree(geometry, term)));

    private static bool FindsConic(SurfaceOptions options) => options is { Model: SurfaceModel.Conic, Conic: null };

    private static bool IsFree(Geometry geometry, Term term) => geometry[term].Uncertainty is double.PositiveInfinity;

    private static SurfaceProblem WithLooseCentre(SurfaceProblem problem) =>
        problem[Term.Centre].IsFree ? problem.With(Term.Centre, Middle(problem), Leeway(problem)) : problem;

    private static double Middle(SurfaceProblem problem) =>
        problem.H.Extremes(problem.Data.Count) is var (low, high) ? Math.Round((problem.H[low] + problem.H[high]) / 2, 2) : 0;

    /// <summary>The span of the points. The axis of a lens that they lie on is not much farther than that from their middle.</summary>
    private static double Leeway(SurfaceProblem problem) =>
        problem.H.Extremes(problem.Data.Count) is var (low, high) ? problem.H[high] - problem.H[low] : 0;
}
