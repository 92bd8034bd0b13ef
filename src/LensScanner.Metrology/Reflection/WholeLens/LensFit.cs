using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>The fits of readings whose first reflection is taken to be the front's: of that face alone, and then of the whole lens.</summary>
/// <param name="Front">Corrected for a scan line that misses the vertex.</param>
internal sealed record LensFit(SurfaceResult Front, AcrossFit? Across)
{
    /// <summary>The back has a curvature and a wedge to find, and one more point checks them.</summary>
    public const int LeastBackPoints = 3;

    /// <summary>The miss and the curvature each change the other a little, and agree after two or three rounds.</summary>
    private const int MostRounds = 4;

    /// <summary>A back that suits the points is found in about ten steps. One that does not would be looked for much longer, and in vain.</summary>
    private const int MostIterations = 60;

    /// <summary>The index and the back's curvature trade against each other along a curved valley.</summary>
    private const int StepsAhead = 3;

    /// <summary>What is taken for a thickness that is not stated. It spans almost every lens that fits on a bench.</summary>
    public static Stated AnyThickness { get; } = new(6, 10);

    /// <summary>Likewise, from fused silica to the densest flints.</summary>
    public static Stated AnyIndex { get; } = new(1.6, 0.2);

    /// <summary>Both faces. Null until <see cref="WithBack"/>.</summary>
    public SurfaceProblem? Problem { get; init; }

    public FitResult? Whole { get; init; }

    /// <summary>The rows of <see cref="Problem"/>: the front's points, and then those that have only the back's spot.</summary>
    public Readings? Rows { get; init; }

    /// <exception cref="BadInputException">The readings cannot give a result.</exception>
    public static LensFit OfFront(Readings readings, Geometry geometry, SurfaceOptions options)
    {
        var front = SurfaceAnalysis.Fit(readings, geometry, options);
        AcrossFit? across = null;
        for (var round = 0; round < MostRounds && options.Method == SurfaceMethod.Exact; round++)
        {
            across = AcrossFit.Of(front.Readings, geometry, front.Problem, front.Estimate.Values);
            if (across is not { MissMatters: true } || IsSettled(across.Miss, front.Geometry.Miss))
            {
                break;
            }

            front = SurfaceAnalysis.Fit(readings, geometry with { Miss = across.Miss }, options);
        }

        return new LensFit(front, across);
    }

    /// <exception cref="FitException">No spherical back explains the second reflection.</exception>
    public LensFit WithBack(Stated thickness, Stated index, BackShape backShape)
    {
        var rows = RowsOfBothFaces();
        var problem = Started(BothFaces(rows, thickness, index, backShape));
        var whole = problem.Solve();
        var across = Across;
        for (var round = 0; round < MostRounds; round++)
        {
            across = AcrossFit.Of(rows, Front.Geometry, problem, [.. whole.Values]);
            if (across is null && Across is not null)
            {
                throw new FitException(FitFailure.NotConverged, "No back face explains the spot's position across the scan.");
            }

            var slant = problem[Term.BackSlant];
            if (across is not { BackSlantMatters: true } || IsSettled(across.BackSlant, new(slant.Value, slant.Uncertainty)))
            {
                break;
            }

            problem = problem.StartedAt(whole.Values).With(Term.BackSlant, across.BackSlant.Value, across.BackSlant.Uncertainty!.Value);
            whole = problem.TrySolve() ?? Started(problem).Solve();
        }

        return this with { Problem = problem.StartedAt(whole.Values), Whole = whole, Rows = rows, Across = across };
    }

    /// <summary>The problem of both faces, with the back still held flat.</summary>
    public SurfaceProblem BothFaces(Readings rows, Stated thickness, Stated index, BackShape backShape)
    {
        var problem = Front.Problem.StartedAt(Front.Estimate.Values) with
        {
            Model = Front.Problem.Model.Tracing(backShape),
            Data = Front.Problem.Model.WithPlaces(SurfaceProblem.DataOfBothFaces(rows), rows),
            Options = Front.Problem.Options with { MaxIterations = MostIterations, StepsAhead = StepsAhead },
        };
        return problem.With(Term.Thickness, thickness.Value, thickness.Uncertainty ?? 0).With(Term.Index, index.Value, index.Uncertainty ?? 0);
    }

    public Readings RowsOfBothFaces()
    {
        var all = Front.AllReadings;
        var kept = Enumerable.Range(0, all.Count).Except(Front.Excluded).ToList();
        var rows = all.Select([.. kept.Where(point => !double.IsNaN(all.B[point])), .. kept.Where(point => double.IsNaN(all.B[point]))]);
        return rows with { UB = rows.UB ?? Front.Readings.UB, Other = rows.Other ?? new OtherSpots(Array.ConvertAll(rows.H, _ => double.NaN)) };
    }

    private static bool IsSettled(Stated found, Stated used) => used.Uncertainty > 0 && Math.Abs(found.Value - used.Value) < 0.1 * found.Uncertainty;

    /// <summary>
    /// Finds the back with all else held. The search begins at a back that sends each ray home along its own path, which can
    /// be traced at every point. The offsets are held too, as far from the solution any steep curve suits offsets that may move.
    /// </summary>
    private static SurfaceProblem Started(SurfaceProblem problem)
    {
        var bending = problem[Term.Curvature].Value * (1 - (1 / problem[Term.Index].Value));
        var homing = bending / (1 - (problem[Term.Thickness].Value * bending));
        problem = problem.With(Term.BackCurvature, homing, double.PositiveInfinity).Freeing(Term.Wedge);
        var held = problem with
        {
            Parameters = [.. problem.Parameters.Select((term, i) =>
                (Term)i is Term.BackCurvature or Term.Wedge ? term : Parameter.Fixed(term.Name, problem.Start![i]))],
            Data = problem.Data with { Inputs = [.. problem.Data.Inputs.Select(input => input with { Uncertainty = 0 })] },
            Correlation = null,
        };
        return held.TrySolve() is { } rough ? problem.StartedAt(rough.Values) : problem;
    }
}
