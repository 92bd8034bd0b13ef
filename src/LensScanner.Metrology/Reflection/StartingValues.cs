using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>Rough values for the free parameters, from one or two points and an ideal bench.</summary>
internal static class StartingValues
{
    public const double UsualDistance = 100;

    /// <summary>Sets the curvature free, and gives it and any free distance or zero a start.</summary>
    public static void Fill(SurfaceProblem problem)
    {
        var (low, high) = problem.H.Extremes(problem.Data.Count);
        var parameters = problem.Parameters;
        if (problem.Model.Layout.IsSlope)
        {
            parameters[(int)Term.Curvature] = Parameter.Free(Term.Curvature.Name(), SlopeProfile.RoughCurvature(problem.H, problem.Data.Outputs[0].Values, problem.Data.Count));
            return;
        }

        if (problem[Term.Distance] is { IsFree: true, Value: not > 0 } distance)
        {
            parameters[(int)Term.Distance] = distance with { Value = Distance(problem, low, high) };
        }

        var centre = problem[Term.Centre].Value;
        var (inner, outer) = Math.Abs(problem.H[low] - centre) > Math.Abs(problem.H[high] - centre) ? (high, low) : (low, high);
        var curvature = Curvature(problem, outer, problem[Term.Zero].IsFixed ? null : inner);
        parameters[(int)Term.Curvature] = Parameter.Free(Term.Curvature.Name(), curvature);
    }

    /// <summary>The curvature that takes the spot from one point (or from the lens's axis, if null) to another.</summary>
    public static double Curvature(SurfaceProblem problem, int point, int? from)
    {
        var (centre, d) = (problem[Term.Centre].Value, problem[Term.Distance].Value);
        var conic = problem[Term.Conic].Value;
        var (h, h0) = (problem.H[point] - centre, from is { } other ? problem.H[other] - centre : 0);
        var swing = Deflection(problem, point) - (from is { } start ? Deflection(problem, start) : problem[Term.Zero].Value);
        if (h == h0)
        {
            return 0;
        }

        // The beam leaves at 45° where c²h²(2 + k) = 1; and a deep hollow may not reach the screen.
        var reach = Math.Max(Math.Abs(h), Math.Abs(h0));
        var steepest = 0.99 / (reach * Math.Sqrt(Math.Max(2 + conic, 1)));
        var direction = Math.Sign(h - h0);
        var (below, above) = (-Math.Min(steepest, d / (2 * reach * reach)), steepest);
        var curvature = Math.Clamp(swing / (2 * d * (h - h0)), 0.8 * below, 0.8 * above);

        // Newton's method on the leading term of the slope, kept inside a bracket.
        for (var step = 0; step < 30; step++)
        {
            var ((at, rate), (at0, rate0)) = (Ideal(curvature, conic, h, d), Ideal(curvature, conic, h0, d));
            var excess = at - at0 - swing;
            (below, above) = direction * excess > 0 ? (below, curvature) : (curvature, above);
            var next = curvature - (excess / (rate - rate0));
            if (Math.Abs(next - curvature) <= 1e-6 * steepest)
            {
                return Math.Clamp(next, below, above);
            }

            curvature = next > below && next < above ? next : (below + above) / 2;
        }

        return curvature;
    }

    /// <summary>tan 2α · (d + z), and about how it changes with the curvature.</summary>
    private static (double Deflection, double Rate) Ideal(double curvature, double conic, double h, double d)
    {
        var root = Math.Sqrt(1 - ((1 + conic) * curvature * curvature * h * h));
        var (slope, path) = (curvature * h / root, d + (curvature * h * h / (1 + root)));
        var cosine = 1 - (slope * slope);
        return (2 * slope / cosine * path, 2 * (1 + (slope * slope)) / (cosine * cosine) * path * h / (root * root * root));
    }

    private static double Deflection(SurfaceProblem problem, int point) =>
        problem.Data.Outputs[0].Values[point] - (problem.Model.StageCarriesLens ? 0 : problem.H[point]);

    /// <summary>Two screens give the angle, and with it the distance. One screen leaves only a guess.</summary>
    private static double Distance(SurfaceProblem problem, int low, int high)
    {
        if (problem.Screens == 1)
        {
            return UsualDistance;
        }

        var distance = problem[Term.Separation].Value * (Deflection(problem, high) - Deflection(problem, low)) / (Step(high) - Step(low));
        return double.IsFinite(distance) && distance > 0 ? distance : UsualDistance;

        double Step(int point) => problem.Data.Outputs[1].Values[point] - (problem.Model.SecondIsStep ? 0 : problem.Data.Outputs[0].Values[point]);
    }
}
