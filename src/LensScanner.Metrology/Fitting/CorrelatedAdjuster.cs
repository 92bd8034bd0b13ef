using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace LensScanner.Metrology.Fitting;

/// <summary>
/// Adjusts points whose errors are correlated with one another (ISO/TS 28037, clauses 9 and 10). The equations are
/// those of <see cref="PointAdjuster"/>, with one matrix M for all the points.
/// </summary>
internal sealed class CorrelatedAdjuster : IAdjuster
{
    private readonly IFitModel _model;
    private readonly int[] _adjustable;
    private readonly double _tolerance;
    private readonly ModelBlock _block;
    private readonly Vector<double> _x;
    private readonly Vector<double> _y;
    private readonly Matrix<double> _inputCovariance;
    private readonly Matrix<double> _outputCovariance;

    public CorrelatedAdjuster(IFitModel model, FitData data, int[] adjustable, bool[] parameterNeedsSlope, double tolerance)
    {
        if (data is not { Inputs: [var input], Outputs: [var output], Correlation.IsZero: true })
        {
            throw new ArgumentException("A covariance matrix needs one input, one output and no correlation within points.", nameof(data));
        }

        (_model, _adjustable, _tolerance) = (model, adjustable, tolerance);
        _block = new ModelBlock(data.Count, 1, [true], parameterNeedsSlope);
        _x = Vector<double>.Build.Dense(data.Count, i => input.Values[i]);
        _y = Vector<double>.Build.Dense(data.Count, i => output.Values[i]);
        _inputCovariance = Covariance(data.InputCovariance, input);
        _outputCovariance = Covariance(data.OutputCovariance, output);

        Matrix<double> Covariance(double[,]? given, Variable variable) => given is not null
            ? Matrix<double>.Build.DenseOfArray(given)
            : Matrix<double>.Build.DenseDiagonal(data.Count, data.Count, i => variable.Uncertainty[i] * variable.Uncertainty[i]);
    }

    public void Linearise(double[] parameters, TriangularSystem system)
    {
        var shift = Vector<double>.Build.Dense(_x.Count);
        var slope = shift;
        Cholesky<double>? cholesky = null;
        for (var round = 1; ; round++)
        {
            new Series((_x + shift).ToArray()).CopyTo(_block.Inputs[0], 0, _x.Count);
            _model.Evaluate(parameters, _block);
            var newSlope = Column(_block.InputSlope(0, 0));
            if (cholesky is null || !newSlope.Equals(slope))
            {
                slope = newSlope;
                cholesky = Factor(_outputCovariance + _inputCovariance.PointwiseMultiply(slope.OuterProduct(slope)));
            }

            var misfit = _y - Column(_block.Output(0)) + slope.PointwiseMultiply(shift);
            var previous = shift;
            shift = _inputCovariance * slope.PointwiseMultiply(cholesky.Solve(misfit));
            if (round == IAdjuster.MaxRounds || !((shift - previous).L2Norm() > _tolerance * Math.Sqrt(_inputCovariance.Trace())))
            {
                AddWhitened(cholesky.Factor, misfit, system);
                return;
            }
        }
    }

    private static Cholesky<double> Factor(Matrix<double> covariance)
    {
        try
        {
            return covariance.Cholesky();
        }
        catch (ArgumentException error)
        {
            throw new FitException(FitFailure.OutsideModel, "The covariance matrices leave some combination of the points with no uncertainty.", error);
        }
    }

    private void AddWhitened(Matrix<double> factor, Vector<double> misfit, TriangularSystem system)
    {
        Vector<double>[] columns = [.. _adjustable.Select(parameter => Column(_block.ParameterSlope(0, parameter))), misfit];
        for (var i = 0; i < _x.Count; i++)
        {
            foreach (var column in columns)
            {
                for (var k = 0; k < i; k++)
                {
                    column[i] -= factor[i, k] * column[k];
                }

                column[i] /= factor[i, i];
            }

            system.SignalSquared += Math.Pow(_y[i] / factor[i, i], 2);
            system.AddRow(Array.ConvertAll(columns, column => column[i]));
        }
    }

    private Vector<double> Column(Span<double> padded) => Vector<double>.Build.Dense(padded[.._x.Count].ToArray());
}
