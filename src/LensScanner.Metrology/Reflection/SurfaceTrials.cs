using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Reflection;

/// <summary>Monte Carlo trials of a whole fit. The measurement function is the estimator, and every reading is an input.</summary>
internal static class SurfaceTrials
{
    /// <summary>Trials × points: about ten minutes' work for one core.</summary>
    private const long MaxWork = 10_000_000_000;

    public static MonteCarloResult Run(SurfaceResult result, MonteCarloOptions options, CancellationToken cancellation)
    {
        var problem = result.Problem.StartedAt(result.Estimate.Values);
        var count = problem.Data.Count;
        if ((long)options.Trials * count > MaxWork)
        {
            throw new BadInputException(Invariant($"With {count:N0} points, Monte Carlo takes at most {MaxWork / count:N0} trials."));
        }

        var bench = new InputSampler(new InputSet(
            problem.Parameters.Select(term => new Input(term.Name, term.Value, term.IsKnown ? term.Uncertainty : 0)), problem.Correlation));
        return MonteCarlo.Run(Trials, batchSize: Math.Clamp(20_000 / count, 1, 256), options, cancellation);

        void Trials(RandomStream random, Span<double> radii)
        {
            double[][] inputs = [.. problem.Data.Inputs.Select(_ => new double[count])], outputs = [.. problem.Data.Outputs.Select(_ => new double[count])];
            var terms = new double[problem.Parameters.Length];
            foreach (ref var radius in radii)
            {
                // A u(b) that was estimated from the scatter is itself uncertain (JCGM 101, 6.4.9).
                var degrees = result.DegreesOfFreedom;
                var widening = result.SpotUncertaintyIsEstimated ? Math.Sqrt(degrees / Gamma.Sample(random, degrees / 2.0, 0.5)) : 1;
                bench.Fill(random, terms);
                radius = Radius(result.Method, problem with
                {
                    Data = new FitData(count, Draw(problem.Data.Inputs, inputs, 1, random), Draw(problem.Data.Outputs, outputs, widening, random)),
                    Parameters = [.. problem.Parameters.Select((term, i) => term with { Value = terms[i] })],
                });
            }
        }
    }

    private static Variable[] Draw(IReadOnlyList<Variable> variables, double[][] buffers, double widening, RandomStream random) =>
    [
        .. variables.Zip(buffers, (variable, drawn) =>
        {
            random.FillNormal(drawn);
            for (var i = 0; i < drawn.Length; i++)
            {
                drawn[i] = variable.Values[i] + (widening * variable.Uncertainty[i] * drawn[i]);
            }

            return variable with { Values = drawn };
        }),
    ];

    private static double Radius(SurfaceMethod method, SurfaceProblem problem)
    {
        try
        {
            return 1 / (method == SurfaceMethod.Exact ? problem.Solve().Values : Estimate.By(method, problem).Values)[(int)Term.Curvature];
        }
        catch (FitException)
        {
            return double.NaN;
        }
    }
}
