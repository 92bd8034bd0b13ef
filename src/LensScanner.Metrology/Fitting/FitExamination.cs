using System.Numerics;
using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace LensScanner.Metrology.Fitting;

/// <summary>
/// A fit's residuals, and the sources of one parameter's uncertainty. For points with no correlation of their own, the
/// variances from the inputs, the outputs and the known parameters add up to that parameter's variance.
/// </summary>
public sealed class FitExamination
{
    private readonly FitResult _fit;

    // The covariance of the examined function with each adjustable parameter.
    private readonly double[] _covariances;
    private readonly double[][] _residuals;
    private readonly double[] _inputVariances;
    private readonly double[] _outputVariances;
    private readonly double[] _sensitivities;

    /// <param name="gradient">The slopes, by every parameter, of the function whose uncertainty is to be traced.</param>
    /// <param name="candidate">A fixed parameter to find the <see cref="GainOfFreeing"/> for.</param>
    /// <param name="wanted">The only fixed parameters whose sensitivities are wanted. The default is all, which takes longer.</param>
    internal FitExamination(FitResult fit, double[] gradient, int? candidate = null, int[]? wanted = null)
    {
        var problem = fit.Problem;
        if (problem.HasCovarianceMatrix)
        {
            throw new NotSupportedException("Points that are correlated with one another have no shares of their own.");
        }

        _fit = fit;
        var covariances = fit.CovariancesWith(gradient);
        _covariances = Array.ConvertAll(problem.Adjustable, parameter => covariances[parameter]);
        _residuals = [.. problem.Data.Outputs.Select(_ => new double[problem.Data.Count])];
        _inputVariances = new double[problem.Data.Inputs.Count];
        _outputVariances = new double[problem.Data.Outputs.Count];
        _sensitivities = problem.Priors.Weigh(covariances);
        var test = candidate is { } parameter ? new ScoreTest(fit, parameter) : null;
        bool[] needsSlope = [.. problem.Parameters.Select((each, p) => !each.IsFixed || p == candidate || wanted?.Contains(p) != false)];
        ExaminePoints(problem, needsSlope, test);
        GainOfFreeing = test?.Gain;
    }

    /// <summary>The variance that each input's errors give the parameter.</summary>
    public IReadOnlyList<double> InputVariances => _inputVariances;

    /// <summary>The variance that each output's errors give the parameter.</summary>
    public IReadOnlyList<double> OutputVariances => _outputVariances;

    /// <summary>How the parameter changes with the value stated for each fixed or known parameter. Zero for a free one.</summary>
    public IReadOnlyList<double> Sensitivities => _sensitivities;

    /// <inheritdoc cref="ScoreTest.Gain"/>
    internal double? GainOfFreeing { get; }

    /// <summary>
    /// Each point's misfit in one output, over the uncertainty that is left in it after the fit (Baarda's w-test). It is
    /// a standard normal variable if all is well, and zero for a point that the fit must pass through.
    /// </summary>
    public IReadOnlyList<double> StandardisedResiduals(int output) => _residuals[output];

    private void ExaminePoints(FitProblem problem, bool[] needsSlope, ScoreTest? test)
    {
        var adjuster = new PointAdjuster(problem.Model, problem.Data, problem.Adjustable, needsSlope, problem.AdjustmentTolerance, _fit.Shifts);
        var block = adjuster.Block;
        Lane[][] influence = block.NewColumns(block.OutputCount), scratch = block.NewColumns(block.OutputCount);
        var sum = block.NewColumn();
        double[] values = [.. _fit.Values];
        for (var start = 0; start < problem.Data.Count; start += PointAdjuster.BlockPoints)
        {
            var count = adjuster.Adjust(values, start);
            foreach (var slopes in adjuster.Slopes)
            {
                adjuster.Weights.Whiten(slopes);
                adjuster.Weights.Weigh(slopes, slopes);
            }

            for (var j = 0; j < block.OutputCount; j++)
            {
                // ∂target/∂output: the row of C·Aᵀ·M⁻¹.
                Array.Clear(influence[j]);
                for (var p = 0; p < _covariances.Length; p++)
                {
                    Columns.AddScaled(influence[j], _covariances[p], adjuster.Slopes[p][j], block.Lanes);
                }

                Standardise(adjuster, j, scratch, sum);
                block.Numbers(scratch[j])[..count].CopyTo(_residuals[j].AsSpan(start));
            }

            AddShares(problem, adjuster, influence, sum);
            test?.Add(adjuster, scratch);
        }
    }

    private void AddShares(FitProblem problem, PointAdjuster adjuster, Lane[][] influence, Lane[] sum)
    {
        var (block, weights, lanes) = (adjuster.Block, adjuster.Weights, adjuster.Block.Lanes);
        for (var j = 0; j < block.OutputCount; j++)
        {
            Columns.Multiply(sum, influence[j], influence[j], lanes);
            _outputVariances[j] += Columns.Dot(sum, weights.OutputVariance[j], lanes);
            for (var p = 0; p < _sensitivities.Length; p++)
            {
                var slopes = block.ParameterSlopes[j][p];
                _sensitivities[p] -= problem.Parameters[p].IsFixed && slopes.Length > 0 ? Columns.Dot(influence[j], slopes, lanes) : 0;
            }
        }

        for (var k = 0; k < weights.UncertainInputs.Length; k++)
        {
            Array.Clear(sum);
            for (var j = 0; j < block.OutputCount; j++)
            {
                Columns.AddProduct(sum, influence[j], block.InputSlopes[j][weights.UncertainInputs[k]], lanes);
            }

            Columns.Multiply(sum, sum, sum, lanes);
            _inputVariances[weights.UncertainInputs[k]] += Columns.Dot(sum, weights.InputVariance[k], lanes);
        }
    }

    /// <summary>Leaves in scratch[output] the multiplier M⁻¹w over the root of the diagonal of M⁻¹ − M⁻¹·A·C·Aᵀ·M⁻¹.</summary>
    [MethodImpl(Columns.Hot)]
    private void Standardise(PointAdjuster adjuster, int output, Lane[][] scratch, Lane[] leverage)
    {
        var lanes = adjuster.Block.Lanes;
        Array.Clear(leverage);
        for (var k = 0; k < adjuster.Slopes.Length; k++)
        {
            Array.Clear(scratch[output]);
            for (var p = 0; p <= k; p++)
            {
                Columns.AddScaled(scratch[output], _fit.CovarianceRoot[p, k], adjuster.Slopes[p][output], lanes);
            }

            Columns.AddProduct(leverage, scratch[output], scratch[output], lanes);
        }

        Array.ForEach(scratch, Array.Clear);
        Array.Fill(scratch[output], Lane.One);
        adjuster.Weights.Whiten(scratch);
        adjuster.Weights.Weigh(scratch, scratch);
        for (var i = 0; i < lanes; i++)
        {
            var left = scratch[output][i] - leverage[i];
            var standardised = adjuster.Multipliers[output][i] / Vector.SquareRoot(left);
            scratch[output][i] = Vector.ConditionalSelect(Vector.GreaterThan(left, scratch[output][i] * 1e-8), standardised, Lane.Zero);
        }
    }
}
