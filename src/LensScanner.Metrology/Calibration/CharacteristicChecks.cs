using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Calibration;

/// <summary>What a user must know before trusting a fitted characteristic.</summary>
internal static class CharacteristicChecks
{
    public static IEnumerable<Warning> Run(PolynomialDesign design, Shape shape, PolynomialFit fit)
    {
        var (samples, freedom) = (design.Samples, fit.Result.DegreesOfFreedom);
        if (freedom < 5)
        {
            yield return new("few-points", $"{samples.Count} points leave few degrees of freedom ({freedom}), so the fit's uncertainty is poorly known.");
        }

        foreach (var (input, scale) in design.Inputs.Index().Where(input => shape.Degrees[input.Index] >= design.Levels[input.Index] - 1))
        {
            yield return new(
                "few-levels",
                $"{scale.Name} has {design.Levels[input]} levels for degree {shape.Degrees[input]}, so nothing checks the curve between them.");
        }

        if (samples.Dependence(0.05) is { } dependence)
        {
            yield return new("nearly-collinear", $"{dependence} varied almost together, so the model is valid only where they do.");
        }

        if (Outlier(fit) is { } point)
        {
            yield return new("outlier", $"{samples.Place(point)} lies far from the curve through the other points: check it. It was kept.");
        }

        var size = design.Weighting.Kind == WeightingKind.Absolute ? samples.Output.Values.Max() - samples.Output.Values.Min() : 1;
        if (fit.Result.ScatterRatio > 0.05 * size)
        {
            yield return new("poor-fit", Invariant($"The points scatter by {100 * fit.Result.ScatterRatio / size:F0} %: an input may be missing."));
        }
    }

    /// <summary>The largest studentised residual, if it would be that large by chance in fewer than one table in a thousand.</summary>
    private static int? Outlier(PolynomialFit fit)
    {
        var (chiSquared, freedom) = (fit.Result.ChiSquared, fit.Result.DegreesOfFreedom - 1);
        var (point, share) = fit.Residuals.Zip(fit.Freedoms, (residual, left) => left > 1e-7 ? residual * residual / left : 0)
            .Index().MaxBy(one => one.Item);
        if (freedom < 1 || fit.Result.ScatterRatio < 1e-9 * Math.Abs(fit.Polynomial.Coefficients.Max(Math.Abs)))
        {
            return null;
        }

        var t = Math.Sqrt(share * freedom / Math.Max(chiSquared - share, 1e-12 * chiSquared));
        return 2 * StudentT.CDF(0, 1, freedom, -t) * fit.Residuals.Length < 1e-3 ? point : null;
    }
}
