using LensScanner.Metrology.Fitting;
using MathNet.Numerics.Distributions;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>What the fit itself shows to be doubtful about a result.</summary>
internal static class SurfaceDiagnostics
{
    private const int MostPlacesListed = 8;

    /// <summary>Past this many, an even sample of the points is as good for finding a trend against h.</summary>
    private const int MostPointsSorted = 20_000;

    public static IEnumerable<Warning> Of(SurfaceResult result)
    {
        if (result.ScaledRadius is { } scaled)
        {
            yield return Residuals.ScatterWarning(result.ChiSquared, result.DegreesOfFreedom, $"u(R) is {Significant(scaled.StandardUncertainty)} mm "
                + $"and not {Significant(result.Radius.StandardUncertainty)} mm, and R = {scaled}");
        }

        if (result.DegreesOfFreedom == 0)
        {
            yield return new("no-check", "There are only as many points as unknowns, so nothing checks the result.");
        }

        if (result.Excluded.Count > 0)
        {
            yield return new("excluded", $"Left out of the fit: {Listed(result.Excluded, point => Place(result.AllReadings, point))}.");
        }

        if (Residuals.Outliers(result.Estimate.Residuals) is [_, ..] outliers)
        {
            var listed = Listed(outliers, outlier => $"{Place(result.Readings, outlier.Point)}, {Significant(Math.Abs(outlier.Residual))} u off");
            yield return new("outlier", $"Outliers that are still in the fit: {listed}.");
        }

        foreach (var warning in new[] { UnevenSurface.Warning(result), Trend(result), RicherModel(result), Flatness(result), Entanglement(result), BiasedMean(result) }.OfType<Warning>())
        {
            yield return warning;
        }
    }

    private static string Place(Readings readings, int point) => $"{readings.PlaceOf(point)} (h = {Trimmed(readings.H[point])} mm)";

    private static string Listed<T>(IReadOnlyList<T> items, Func<T, string> describe) =>
        string.Join("; ", items.Take(MostPlacesListed).Select(describe))
        + (items.Count > MostPlacesListed ? Invariant($"; and {items.Count - MostPlacesListed} more") : "");

    private static Warning? Trend(SurfaceResult result)
    {
        var series = Array.ConvertAll(result.Estimate.Residuals, Residuals.AsArray);
        var againstOrder = Array.Exists(series, residuals => Residuals.HaveTrend(residuals));
        var againstH = IsAscending(result.Readings.H) ? againstOrder : HaveTrendWith(result.Readings.H, series);
        var against = againstH ? "h, as they do when the surface has another shape or the bench is misaligned"
            : againstOrder ? "the order of the points, as they do when something drifts"
            : null;
        return against is null ? null : new("trend", $"The residuals follow a trend with {against}. The uncertainty does not allow for that.");
    }

    private static bool IsAscending(double[] values)
    {
        var point = 1;
        while (point < values.Length && values[point] >= values[point - 1])
        {
            point++;
        }

        return point >= values.Length;
    }

    private static bool HaveTrendWith(double[] h, double[][] series)
    {
        var stride = (h.Length / MostPointsSorted) + 1;
        var byH = Enumerable.Range(0, h.Length / stride).Select(i => i * stride).ToArray();
        Array.Sort(Array.ConvertAll(byH, point => h[point]), byH);
        return Array.Exists(series, residuals => Residuals.HaveTrend(Array.ConvertAll(byH, point => residuals[point])));
    }

    /// <summary>By the fall in χ², measured against the scatter that is left where that is more than stated (an F test).</summary>
    private static Warning? RicherModel(SurfaceResult result)
    {
        if (result.Model == SurfaceModel.Asphere || result.Method != SurfaceMethod.Exact || result.IsFlat)
        {
            return null;
        }

        // A gain of 10.8 is significant, and less where it is a large part of χ². One that is far from both is not worth a second fit.
        if (result.Estimate.GainOfConic < Math.Min(4, result.ChiSquared / 4))
        {
            return null;
        }

        var started = result.Problem.StartedAt(result.Estimate.Values);
        var (name, richer) = started[Term.Conic].IsFixed ? ("conic", started.Freeing(Term.Conic)) : ("asphere", started.WithCoefficients(2));
        if (richer.TrySolve() is not { } fit)
        {
            // Data that cannot determine the richer model give no reason to prefer it.
            return null;
        }

        var (gain, added) = (result.ChiSquared - fit.ChiSquared, result.DegreesOfFreedom - fit.DegreesOfFreedom);
        var chance = fit.DegreesOfFreedom < 1 || gain <= 0 ? 1
            : result.SpotUncertaintyIsEstimated || Residuals.ScatterIsTooLarge(fit.ChiSquared, fit.DegreesOfFreedom)
                ? 1 - FisherSnedecor.CDF(added, fit.DegreesOfFreedom, gain / added / Math.Pow(fit.ScatterRatio, 2))
                : FitResult.ChanceOf(gain, added);
        return chance >= Residuals.RareFalseAlarm ? null : new(
            "richer-model",
            Invariant($"The model {name} fits significantly better: χ² falls from {result.ChiSquared:F1} to {fit.ChiSquared:F1}, ")
            + $"and R becomes {Significant(1 / fit.Values[(int)Term.Curvature], 5)} mm. Try it with --model {name}."
            + (name == "conic" ? DistanceInstead(started, fit) : ""));
    }

    /// <summary>On one screen a wrong d bends the residuals just as a conic does, and the conic would hide it.</summary>
    private static string DistanceInstead(SurfaceProblem problem, FitResult conic) =>
        !problem[Term.Distance].IsFree && problem.Freeing(Term.Distance).TrySolve() is { } fit && fit.Values[(int)Term.Distance] > 0
        && fit.ChiSquared - conic.ChiSquared < 10 * Math.Pow(conic.ScatterRatio, 2)
            ? $" But check the distance first: d = {Significant(fit.Values[(int)Term.Distance], 4)} mm would explain the points as well, "
                + $"with R = {Significant(1 / fit.Values[(int)Term.Curvature], 5)} mm."
            : "";

    /// <summary>A radius that comes out short by chance also comes out with a small u, so the weighted mean of rough radii is too short.</summary>
    private static Warning? BiasedMean(SurfaceResult result)
    {
        if (result.Method != SurfaceMethod.PerPoint)
        {
            return null;
        }

        var radii = result.PointRadii(2000).ConvertAll(point => point.Radius);
        var meanVariance = radii.Count / radii.Sum(radius => Math.Pow(radius.StandardUncertainty, -2));

        // To second order the mean falls short by 3u²/R, with the weighted mean of the points' u².
        return 3 * meanVariance / Math.Abs(result.Radius.Value) < result.Radius.StandardUncertainty / 2 ? null : new(
            "biased", "The points' own radii are so uncertain that their weighted mean is too short, by more than its uncertainty. Use the exact method.");
    }

    private static Warning? Flatness(SurfaceResult result)
    {
        var (curvature, expanded) = (result.Curvature.Value, result.Curvature.ExpandedUncertainty);
        if (result.IsFlat)
        {
            return new("flat", $"The surface is indistinguishable from flat: its curvature is {result.Curvature}, so R and its uncertainty are unreliable.");
        }

        var (low, high) = (1 / (curvature + expanded), 1 / (curvature - expanded));
        return expanded < 0.05 * Math.Abs(curvature) ? null : new(
            "nearly-flat",
            $"The curvature is so uncertain that the interval for R is asymmetric: R lies between {Significant(low, 3)} and {Significant(high, 3)} mm.");
    }

    private static Warning? Entanglement(SurfaceResult result)
    {
        var (estimate, own) = (result.Estimate, result.Curvature.StandardUncertainty);
        foreach (var term in new[] { Term.Distance, Term.Centre, Term.Zero }.Where(term => result.Problem[term].IsFree))
        {
            // The variance of the sum of two standardised terms is 2 + 2r.
            var gradient = new double[Terms.Count];
            (gradient[(int)Term.Curvature], gradient[(int)term]) = (1 / own, 1 / estimate.Uncertainty(term));
            var correlation = (Math.Pow(estimate.UncertaintyOf(gradient), 2) / 2) - 1;
            if (result.Method == SurfaceMethod.Exact && Math.Abs(correlation) > 0.99)
            {
                var cure = term == Term.Distance ? "Measure d, calibrate the rig or add a second screen." : "Scan both sides of the lens's axis.";
                return new("correlated", Invariant($"The data barely separate R from the {term.Name()} (correlation {-correlation:F4}), which makes u(R) large. {cure}"));
            }
        }

        return null;
    }
}
