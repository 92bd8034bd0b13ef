using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>The front's residuals on the near screen as errors of slope, in the order of h, with all that could have made them instead.</summary>
/// <param name="Noise">Each point's random standard uncertainty, as a slope.</param>
/// <param name="Effects">What one unit of each parameter adds, as [parameter][point].</param>
internal sealed record SlopeErrors(double[] H, double[] Measured, double[] Noise, double[][] Effects)
{
    /// <summary>More points than this show nothing new in a profile, and an even sample of them is used.</summary>
    private const int MostPoints = 2000;

    /// <param name="readings">The front's points, which are the problem's first.</param>
    /// <param name="values">The surface and the bench that the residuals are from.</param>
    public static SlopeErrors Of(SurfaceProblem problem, Readings readings, double[] values)
    {
        var points = PaperPlots.Sample(readings.Count, MostPoints).OrderBy(point => readings.H[point]).ToList();
        var inputs = problem.Data.Inputs;
        var block = new ModelBlock(points.Count, 1, [.. inputs.Select((_, input) => input <= SpotModel.AngleInput)], Array.ConvertAll(values, _ => true));
        for (var input = 0; input < inputs.Count; input++)
        {
            inputs[input].Values.Select(points).CopyTo(block.Inputs[input], 0, points.Count);
        }

        problem.Model.Evaluate(values, block);
        var front = problem.Bench(values).Lens.Front;
        var spots = problem.Data.Outputs[0];
        var errors = new SlopeErrors(new double[points.Count], new double[points.Count], new double[points.Count], Array.ConvertAll(values, _ => new double[points.Count]));
        foreach (var (i, point) in points.Index())
        {
            // The beam turns by 2·dα, and the slope tan α changes by (1 + tan²α)·dα.
            var byAngle = block.InputSlope(0, SpotModel.AngleInput)[i];
            var slope = front.At(readings.H[point] - values[(int)Term.Centre], 0).SlopeX;
            var toSlope = (1 + (slope * slope)) / (2 * byAngle);
            var fromOffset = block.InputSlope(0, SpotModel.OffsetInput)[i] * inputs[SpotModel.OffsetInput].Uncertainty[point];
            var fromAngle = byAngle * inputs[SpotModel.AngleInput].Uncertainty[point];
            errors.H[i] = readings.H[point];
            errors.Measured[i] = toSlope * (spots.Values[point] - block.Output(0)[i]);
            errors.Noise[i] = toSlope * double.Hypot(spots.Uncertainty[point], double.Hypot(fromOffset, fromAngle));
            for (var parameter = 0; parameter < values.Length; parameter++)
            {
                errors.Effects[parameter][i] = toSlope * block.ParameterSlope(0, parameter)[i];
            }
        }

        return errors;
    }
}
