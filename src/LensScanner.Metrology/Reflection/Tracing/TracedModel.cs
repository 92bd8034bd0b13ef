using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// The spots of a whole lens, by a ray trace in three dimensions: with its back face, its seat, and a scan line that misses its
/// vertex. Slopes are found by central differences.
/// </summary>
internal sealed class TracedModel(Layout layout, BackShape? backShape = null) : SpotModel(layout)
{
    private const double OffsetStep = 1e-4;
    private const double AngleStep = 1e-5;

    public override BackShape BackShape { get; } = backShape ?? BackShape.Sphere;

    public override void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        var bench = new TracedBench(parameters, Layout, BackShape);
        var offsets = block.Input(OffsetInput);
        var angles = block.Input(AngleInput);
        for (var output = 0; output < block.OutputCount; output++)
        {
            var spots = block.Output(output);
            var byOffset = block.InputSlope(output, OffsetInput);
            var byAngle = block.InputSlope(output, AngleInput);
            for (var i = 0; i < spots.Length; i++)
            {
                spots[i] = bench.Spot(output, offsets[i], angles[i]);
            }

            for (var i = 0; i < byOffset.Length; i++)
            {
                byOffset[i] = (bench.Spot(output, offsets[i] + OffsetStep, angles[i]) - bench.Spot(output, offsets[i] - OffsetStep, angles[i])) / (2 * OffsetStep);
            }

            for (var i = 0; i < byAngle.Length; i++)
            {
                byAngle[i] = (bench.Spot(output, offsets[i], angles[i] + AngleStep) - bench.Spot(output, offsets[i], angles[i] - AngleStep)) / (2 * AngleStep);
            }
        }

        var varied = parameters[..Terms.Count].ToArray();
        var reach = Reach(offsets, parameters[(int)Term.Centre]);
        foreach (var term in Terms.All.Where(term => !block.ParameterSlope(0, (int)term).IsEmpty))
        {
            Differentiate(varied, term, StepOf(term, reach), block);
        }
    }

    private static double Reach(ReadOnlySpan<double> offsets, double centre)
    {
        var reach = 1.0;
        foreach (var offset in offsets)
        {
            reach = Math.Max(reach, Math.Abs(offset - centre));
        }

        return reach;
    }

    /// <summary>Each turns the beam by about 1e-5 rad or moves it by 1e-3 mm, where rounding and truncation both leave ten digits.</summary>
    private static double StepOf(Term term, double reach) => term switch
    {
        Term.Curvature or Term.BackCurvature => 1e-5 / reach,
        Term.Conic => 1e-3,
        >= Term.A4 and <= Term.A16 => 1e-6 / Math.Pow(reach, 3 + (2 * (term - Term.A4))),
        _ => term.Unit() == "mm" ? 1e-3 : 1e-5,
    };

    private void Differentiate(double[] terms, Term term, double step, ModelBlock block)
    {
        var value = terms[(int)term];
        terms[(int)term] = value + step;
        var above = new TracedBench(terms, Layout, BackShape);
        terms[(int)term] = value - step;
        var below = new TracedBench(terms, Layout, BackShape);
        terms[(int)term] = value;

        var offsets = block.Input(OffsetInput);
        var angles = block.Input(AngleInput);
        for (var output = 0; output < block.OutputCount; output++)
        {
            var slopes = block.ParameterSlope(output, (int)term);
            for (var i = 0; i < slopes.Length; i++)
            {
                slopes[i] = (above.Spot(output, offsets[i], angles[i]) - below.Spot(output, offsets[i], angles[i])) / (2 * step);
            }
        }
    }
}
