namespace LensScanner.Metrology.Uncertainty;

/// <summary>The measurand as a function of its inputs, which come in the order of their <see cref="InputSet"/>.</summary>
public delegate double MeasurementFunction(ReadOnlySpan<double> inputs);

/// <summary>The law of propagation of uncertainty, to first order (JCGM 100:2008, the GUM).</summary>
public static class Gum
{
    public static Evaluation Propagate(MeasurementFunction function, InputSet inputs, string unit, double probability = Coverage.UsualProbability)
    {
        double[] values = [.. inputs.Select(input => input.Value)];
        var value = function(values);
        double[] sensitivities = [.. inputs.Select((input, index) => Sensitivity(function, values, index, input.StandardUncertainty))];
        var unusable = Enumerable.Range(0, inputs.Count).Where(i => inputs[i].StandardUncertainty > 0 && !double.IsFinite(sensitivities[i]));
        if (!double.IsFinite(value) || unusable.Any())
        {
            var near = double.IsFinite(value) ? $"near this value of {inputs[unusable.First()].Name}" : "at these inputs";
            throw new BadInputException($"The measurement function has no finite result {near}.");
        }

        return Combine(value, sensitivities, inputs, unit, probability);
    }

    /// <summary>As <see cref="Propagate"/>, where the value and its sensitivities are already known.</summary>
    public static Evaluation Combine(
        double value, IReadOnlyList<double> sensitivities, InputSet inputs, string unit, double probability = Coverage.UsualProbability) =>
        new(value, [.. sensitivities.Select(sensitivity => double.IsFinite(sensitivity) ? sensitivity : 0)], inputs, unit, probability);

    /// <summary>
    /// Central differences with Richardson's extrapolation. The step begins wide, so that a small effect on a large
    /// result is not lost in rounding, and narrows until the function is straight across it.
    /// </summary>
    internal static double Sensitivity(MeasurementFunction function, double[] values, int index, double uncertainty)
    {
        var centre = values[index];
        if (double.IsInfinity(centre))
        {
            return 0;
        }

        var step = Math.Max(uncertainty / 4, 1e-5 * Math.Abs(centre)) is > 0 and var wide ? wide : 1e-6;
        double best = double.NaN, leastBend = double.PositiveInfinity;
        for (var attempt = 0; attempt < 6; attempt++, step /= 8)
        {
            var (coarse, fine) = (Slope(step), Slope(step / 2));
            var bend = Math.Abs(coarse - fine);
            if (bend < leastBend)
            {
                (best, leastBend) = (fine + ((fine - coarse) / 3), bend);
            }

            if (bend <= 1e-5 * Math.Abs(fine))
            {
                break;
            }
        }

        values[index] = centre;
        return best;

        double Slope(double half)
        {
            var (low, high) = (centre - half, centre + half);
            values[index] = high;
            var above = function(values);
            values[index] = low;
            return (above - function(values)) / (high - low);
        }
    }
}
