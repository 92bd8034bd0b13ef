using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>The shape of a surface, from where it reflects a stepped beam.</summary>
public static class SurfaceAnalysis
{
    /// <summary>A nanometre, for points that lie on the model to the last digit.</summary>
    private const double LeastSpotUncertainty = 1e-6;

    /// <exception cref="BadInputException">The readings cannot give a result.</exception>
    public static SurfaceResult Fit(Readings readings, Geometry geometry, SurfaceOptions? options = null)
    {
        options ??= new SurfaceOptions();
        SurfaceChecks.Require(readings, geometry, options);
        var excluded = new SortedSet<int>(options.Exclude);
        for (var dropped = 0; ; dropped++)
        {
            var kept = excluded.Count == 0 && readings.Other is null ? null : readings.Measured().Except(excluded).ToList();
            var (used, problem, estimate) = Solve(kept is null ? readings : readings.Select(kept), geometry, options);
            var mayDrop = options.DropOutliers && dropped < Math.Min(Math.Max(1, readings.Count / 10), 100);
            if (!mayDrop || Residuals.Outliers(estimate.Residuals) is not [var worst, ..])
            {
                return new SurfaceResult(readings, used, [.. excluded], geometry, options, problem, estimate);
            }

            excluded.Add(kept?[worst.Point] ?? worst.Point);
        }
    }

    /// <summary>The problem, and the readings with a u(b) whether or not one was stated.</summary>
    internal static (Readings Used, SurfaceProblem Problem) Prepare(
        Readings readings, Geometry geometry, SurfaceOptions options, Func<SurfaceProblem, SurfaceProblem>? amend = null)
    {
        if (readings.Count < 2)
        {
            throw new FitException(FitFailure.TooFewPoints, Invariant($"There are too few points: a radius needs at least 2, not {readings.Count}."));
        }

        var used = readings with { UB = readings.UB ?? 1.0 };
        var problem = SurfaceProblem.From(used, geometry, options, amend);
        if (options.Model == SurfaceModel.Sphere && !readings.AreSlopes)
        {
            SurfaceChecks.RequireWithinSphere(problem, used);
        }

        // Where u(b) is unknown, it is what makes χ² equal its degrees of freedom.
        for (var round = 0; readings.UB is null && round < 20; round++)
        {
            var fit = problem.Solve();
            if (fit.DegreesOfFreedom == 0)
            {
                throw new FitException(FitFailure.TooFewPoints, "There are too few points to estimate u(b) from their scatter; state it.");
            }

            var before = used.UB!.Value[0];
            used = used with { UB = Math.Max(before * fit.ScatterRatio, LeastSpotUncertainty) };
            problem = problem.StartedAt(fit.Values).For(used);
            if (Math.Abs((used.UB.Value[0] / before) - 1) < 1e-3)
            {
                break;
            }
        }

        return (used, problem);
    }

    private static (Readings Used, SurfaceProblem Problem, Estimate Estimate) Solve(Readings readings, Geometry geometry, SurfaceOptions options)
    {
        try
        {
            var found = Search(readings, geometry, options);
            return UnevenSurface.HasPushedTheAxis(found.Problem, found.Estimate, geometry) ? UnevenSurface.Fit(readings, geometry, options) ?? found : found;
        }
        catch (FitException error) when (error.Failure != FitFailure.TooFewPoints && options.Method == SurfaceMethod.Exact)
        {
            if (UnevenSurface.Fit(readings, geometry, options) is { } held)
            {
                return held;
            }

            throw;
        }
    }

    private static (Readings Used, SurfaceProblem Problem, Estimate Estimate) Search(Readings readings, Geometry geometry, SurfaceOptions options)
    {
        try
        {
            var first = Attempt(null);
            return SecondTries.HasLostTheAxis(first.Problem, first.Estimate) ? TryAgain() ?? first : first;
        }
        catch (FitException error) when (error.Failure != FitFailure.TooFewPoints && options.Method == SurfaceMethod.Exact)
        {
            if (TryAgain() is { } second)
            {
                return second;
            }

            throw;
        }

        (Readings Used, SurfaceProblem Problem, Estimate Estimate) Attempt(Func<SurfaceProblem, SurfaceProblem>? amend)
        {
            var (used, problem) = Prepare(readings, geometry, options, amend);
            return (used, problem, Estimate.By(options.Method, problem));
        }

        (Readings, SurfaceProblem, Estimate)? TryAgain()
        {
            foreach (var amend in SecondTries.For(geometry, options))
            {
                try
                {
                    if (Attempt(amend) is var next && SecondTries.IsSound(next.Problem, next.Estimate, geometry, options))
                    {
                        return next;
                    }
                }
                catch (BadInputException)
                {
                    // If no try succeeds, the complaint is that of the problem as it was stated.
                }
            }

            return null;
        }
    }
}
