using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// Więcek et al. (2024), eqs. 12 to 15: two screens give the sag z = (b1 − h)·s/b2 − d at each point, and the parabola
/// h² = a·z is a weighted line, with an intercept, of z on h². As there, u(d) and u(s) go into each point's weight.
/// </summary>
internal static class LinearisedParabola
{
    public static Estimate Estimate(SurfaceProblem problem)
    {
        var (near, step, count) = (problem.Data.Outputs[0], problem.Data.Outputs[1], problem.Data.Count);
        var (d, s) = (problem[Term.Distance], problem[Term.Separation]);
        double[] squares = new double[count], sags = new double[count], uncertainties = new double[count];
        for (var i = 0; i < count; i++)
        {
            var (h, b2) = (problem.H[i], step.Values[i]);
            var ratio = (near.Values[i] - h) / b2;
            (squares[i], sags[i]) = (h * h, (ratio * s.Value) - d.Value);
            var fromSpots = s.Value / b2 * double.Hypot(near.Uncertainty[i], ratio * step.Uncertainty[i]);
            uncertainties[i] = double.Hypot(fromSpots, double.Hypot(ratio * s.Uncertainty, d.IsKnown ? d.Uncertainty : 0));
        }

        var fit = Fitter.Fit(
            new LinearModel(),
            new FitData(count, [new("one", 1), new("h²", squares)], [new("z", sags, uncertainties)]),
            [Parameter.Free("intercept"), Parameter.Free("1/a")]);

        // c = 2/a. The intercept takes up an error in d, so it tells where the vertex really is.
        var (values, variance) = (problem.Values(), 4 * fit.Covariance(1, 1));
        values[(int)Term.Curvature] = 2 * fit.Values[1];
        values[(int)Term.Distance] += d.IsFree ? fit.Values[0] : 0;
        var sensitivities = new double[Terms.Count];
        var propagating = Reflection.Estimate.Propagating(problem, variance, sensitivities);
        return new Estimate(
            values,
            gradient => double.Hypot(propagating(gradient), d.IsFree ? gradient[(int)Term.Distance] * fit.Uncertainty(0) : 0),
            fit.ChiSquared,
            fit.DegreesOfFreedom,
            [fit.Examine(1).StandardisedResiduals(0)],
            [new BudgetLine("each sag z, from b1, b2, d and s", variance) { Unit = "mm" }],
            sensitivities);
    }
}
