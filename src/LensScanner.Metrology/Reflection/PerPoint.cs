using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// The second method of Więcek et al. (2024): each point is solved for its own radius, and the result is their weighted
/// mean. Each u(Rᵢ) comes from the whole equation, in which α depends on R too.
/// </summary>
internal static class PerPoint
{
    public static Estimate Estimate(SurfaceProblem problem)
    {
        var values = problem.Values();
        var points = Enumerable.Range(0, problem.Data.Count).Select(point => Reflection.Estimate.Of(Solve(problem, values, point), withAllSensitivities: true)).ToList();
        var radii = points.ConvertAll(point => 1 / point[Term.Curvature]);
        var weights = points.ConvertAll(point => Math.Pow(point[Term.Curvature], 4) / Math.Pow(point.Uncertainty(Term.Curvature), 2));
        var total = weights.Sum();
        var mean = radii.Zip(weights, (radius, weight) => radius * weight).Sum() / total;

        // ∂(1/mean)/∂cᵢ. An error of the bench is the same at every point, so its effects add before they are squared.
        var shares = radii.Zip(weights, (radius, weight) => weight / total * radius * radius / (mean * mean)).ToList();
        double[] sensitivities = [.. values.Select((_, term) => points.Zip(shares, (point, share) => share * point.Sensitivities[term]).Sum())];
        var lines = points.Zip(shares).SelectMany(pair => pair.First.PointLines.Select(line => line with { Variance = line.Variance * pair.Second * pair.Second }))
            .GroupBy(line => line.Name).Select(group => group.First() with
            {
                Variance = group.Sum(line => line.Variance),
                StandardUncertainty = group.All(line => line.StandardUncertainty == group.First().StandardUncertainty) ? group.First().StandardUncertainty : null,
            }).ToList();
        double[] misfits = [.. radii.Zip(weights, (radius, weight) => (radius - mean) * Math.Sqrt(weight))];
        values[(int)Term.Curvature] = 1 / mean;
        return new Estimate(
            values,
            Reflection.Estimate.Propagating(problem, lines.Sum(line => line.Variance), sensitivities),
            misfits.Sum(misfit => misfit * misfit) + points.Sum(point => point.ChiSquared),
            (points.Count * problem.Screens) - 1,
            [misfits],
            lines,
            sensitivities);
    }

    /// <summary>Fits the curvature to one point, with every other term held at the given values.</summary>
    public static FitResult Solve(SurfaceProblem problem, double[] values, int point)
    {
        Variable One(Variable variable) => new(variable.Name, variable.Values[point], variable.Uncertainty[point]);
        return Fitter.Fit(
            problem.Model,
            new FitData(1, [.. problem.Data.Inputs.Select(One)], [.. problem.Data.Outputs.Take(problem.Screens).Select(One)]),
            [.. problem.Parameters.Select((term, i) => new Parameter(term.Name, values[i], i == (int)Term.Curvature ? double.PositiveInfinity : 0))]);
    }
}
