using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <param name="Alpha">The angle of incidence, in degrees.</param>
internal readonly record struct PointRadius(double H, double Alpha, Quantity Radius);

/// <summary>The figures behind the plots of Więcek et al. (2024), for any result, on the bench as it was fitted.</summary>
internal static class PaperPlots
{
    /// <summary>At most so many of the points, evenly chosen.</summary>
    public static List<int> Sample(int count, int most) => [.. Enumerable.Range(0, Math.Min(count, most)).Select(i => (int)((long)i * count / Math.Min(count, most)))];

    /// <summary>The angle of incidence at a distance from the lens's axis, in degrees.</summary>
    public static double Alpha(this SurfaceResult result, double h) => Alpha(result.Estimate.Values, h);

    /// <summary>The vertex radius that each point gives on its own. A point that cannot give one is passed over.</summary>
    public static List<PointRadius> PointRadii(this SurfaceResult result, int most = int.MaxValue)
    {
        var radii = new List<PointRadius>();
        foreach (var point in Sample(result.Readings.Count, most))
        {
            try
            {
                var (fit, h) = (PerPoint.Solve(result.Problem, result.Estimate.Values, point), result.Readings.H[point]);
                var curvature = Quantity.Of(fit.Values[(int)Term.Curvature], fit.Uncertainty((int)Term.Curvature), "1/mm");
                radii.Add(new(h, Alpha([.. fit.Values], h - result.Centre.Value), SurfaceResult.RadiusOf(curvature)));
            }
            catch (FitException)
            {
                // It lies on the axis, where every radius sends the beam straight back.
            }
        }

        return radii;
    }

    /// <summary>The criterion φ along the valley in which R and d trade against each other. Empty unless a sphere was fitted.</summary>
    public static List<(double Radius, double Distance, double Criterion)> CriterionValley(this SurfaceResult result)
    {
        var (readings, centre) = (result.Readings, result.Centre.Value);
        var points = Sample(readings.Count, 2000).FindAll(point => readings.H[point] != centre);
        if (result.Model != SurfaceModel.Sphere || result.IsFlat || points.Count < 3 || readings.AreSlopes)
        {
            return [];
        }

        var used = readings.Select(points);
        var h = new Variable("h", Array.ConvertAll(used.H, x => x - centre), used.UH ?? default);
        var b = new Variable("b", used.B.Zip(used.H, (spot, x) => spot - result.Zero.Value - centre + (result.Geometry.StageCarriesLens ? x : 0)).ToArray(), used.UB!.Value);
        try
        {
            var radius = result.Radius.Value;
            var best = LinearisedSphere.Fit(h, b, used.Count, radius, Parameter.Free("d", result.Distance.Value));
            var reach = Math.Min(Math.Max(3 * best.Uncertainty(0), 1.3 * Math.Abs(best.Values[0] - radius)), 0.3 * Math.Abs(radius));
            return [.. MathNet.Numerics.Generate.LinearSpaced(81, best.Values[0] - reach, best.Values[0] + reach)
                .Select(r => (Radius: r, Best: LinearisedSphere.Profile(h, b, used.Count, r)))
                .Where(at => double.IsFinite(at.Best.Criterion)).Select(at => (at.Radius, at.Best.Distance, at.Best.Criterion))];
        }
        catch (FitException)
        {
            // A weak surface gives the valley no floor.
            return [];
        }
    }

    private static double Alpha(double[] terms, double h) =>
        double.RadiansToDegrees(Math.Atan(new SurfaceShape(terms).At(new System.Numerics.Vector<double>(h)).Slope[0]));
}
