using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// The first method of Więcek et al. (2024), eqs. 4 to 11: with z = b/tan 2α and ξ = 1 − 1/(2 cos α), the sphere is the
/// line z = R·ξ + d, and the criterion is φ = Σ (z − R·ξ − d)² / (u²(z) + R²·u²(ξ)).
/// </summary>
internal static class LinearisedSphere
{
    private static readonly FunctionModel Misfit = new((point, line, misfit) => misfit[0] = Weighted(line[0], line[1], point));

    public static Estimate Estimate(SurfaceProblem problem)
    {
        var (h, b) = (problem.Data.Inputs[ReflectionModel.OffsetInput], problem.Data.Outputs[0]);
        var distance = problem[Term.Distance];
        var fit = Fit(h, b, problem.Data.Count, 1 / problem[Term.Curvature].Value, distance.IsFree ? distance : distance with { Uncertainty = 0 });
        var (radius, d) = (fit.Values[0], fit.Values[1]);

        // Eq. 11, for R and d. A change in a point's weighted misfit moves them by −C·Jᵀ times as much.
        double fromB = 0, fromH = 0, ofDistance = 0, byDistance = 0;
        var residuals = new double[problem.Data.Count];
        for (var i = 0; i < residuals.Length; i++)
        {
            double[] x = [radius, d, h.Values[i], b.Values[i], h.Uncertainty[i], b.Uncertainty[i]];
            double Slope(int by) => Gum.Sensitivity(all => Weighted(all[0], all[1], all[2..]), x, by, 0);
            var (byR, byD, errorH, errorB) = (Slope(0), Slope(1), Slope(2) * x[4], Slope(3) * x[5]);
            var toCurvature = ((fit.Covariance(0, 0) * byR) + (fit.Covariance(0, 1) * byD)) / (radius * radius);
            fromB += Math.Pow(toCurvature * errorB, 2);
            fromH += Math.Pow(toCurvature * errorH, 2);
            ofDistance += Math.Pow(((fit.Covariance(1, 0) * byR) + (fit.Covariance(1, 1) * byD)) * double.Hypot(errorH, errorB), 2);
            byDistance += toCurvature * byD;
            residuals[i] = Math.Sign(errorB) * Weighted(radius, d, x.AsSpan(2));
        }

        var (values, sensitivities) = (problem.Values(), new double[Terms.Count]);
        (values[(int)Term.Curvature], values[(int)Term.Distance]) = (1 / radius, d);
        sensitivities[(int)Term.Distance] = distance.IsFree ? 0 : byDistance;
        var propagating = Reflection.Estimate.Propagating(problem, fromB + fromH, sensitivities);
        return new Estimate(
            values,
            gradient => double.Hypot(propagating(gradient), gradient[(int)Term.Distance] * Math.Sqrt(ofDistance)),
            fit.ChiSquared,
            fit.DegreesOfFreedom,
            [residuals],
            Reflection.Estimate.LinesOf(problem.Data, [fromB, fromH, 0]),
            sensitivities);
    }

    /// <summary>Minimises φ. The parameters are R and d.</summary>
    public static FitResult Fit(Variable h, Variable b, int count, double radius, Parameter distance) => Fitter.Fit(
        Misfit,
        new FitData(count, [new("h", h.Values), new("b", b.Values), new("u(h)", h.Uncertainty), new("u(b)", b.Uncertainty)], [new("misfit", 0, 1)]),
        [Parameter.Free("radius", radius), distance],
        new FitOptions { Tolerance = 1e-6 });

    /// <summary>The d that suits a radius best (eq. 9g), and the criterion there (eq. 9).</summary>
    public static (double Distance, double Criterion) Profile(Variable h, Variable b, int count, double radius)
    {
        var points = Enumerable.Range(0, count).Select(i => Changed(radius, [h.Values[i], b.Values[i], h.Uncertainty[i], b.Uncertainty[i]])).ToList();
        var distance = points.Sum(point => point.Intercept / point.Variance) / points.Sum(point => 1 / point.Variance);
        return (distance, points.Sum(point => Math.Pow(point.Intercept - distance, 2) / point.Variance));
    }

    private static double Weighted(double radius, double distance, ReadOnlySpan<double> point)
    {
        var (intercept, variance) = Changed(radius, point);
        return (intercept - distance) / Math.Sqrt(variance);
    }

    /// <summary>z − R·ξ and its effective variance, from h, b, u(h) and u(b).</summary>
    private static (double Intercept, double Variance) Changed(double radius, ReadOnlySpan<double> point)
    {
        var sine = point[0] / radius;
        var cosine = Math.Sqrt(1 - (sine * sine));
        var cotangent = (1 - (2 * sine * sine)) / (2 * sine * cosine);
        var (uZ, uXi) = (cotangent * point[3], sine / (2 * radius * cosine * cosine * cosine) * point[2]);
        return ((point[1] * cotangent) - (radius * (1 - (1 / (2 * cosine)))), (uZ * uZ) + (radius * radius * uXi * uXi));
    }
}
