using MathNet.Numerics.LinearAlgebra;

namespace LensScanner.Metrology.Fitting;

/// <summary>The parameters that are known to within an uncertainty, as further observations.</summary>
internal sealed class PriorKnowledge
{
    private readonly Parameter[] _parameters;
    private readonly int[] _adjustable;

    // The inverse of the Cholesky factor of their correlation matrix, where there is one.
    private readonly double[,]? _whitener;

    public PriorKnowledge(Parameter[] parameters, int[] adjustable, double[,]? correlation)
    {
        (_parameters, _adjustable) = (parameters, adjustable);
        Known = Array.FindAll(adjustable, parameter => parameters[parameter].IsKnown);
        _whitener = correlation is null || Known.Length == 0 ? null : Whitener(correlation);
    }

    public int[] Known { get; }

    public void Linearise(double[] values, TriangularSystem system)
    {
        Span<double> row = stackalloc double[_adjustable.Length + 1];
        for (var i = 0; i < Known.Length; i++)
        {
            row.Clear();
            for (var k = _whitener is null ? i : 0; k <= i; k++)
            {
                var weight = Weight(i, k);
                row[Array.IndexOf(_adjustable, Known[k])] = weight;
                row[^1] += weight * (_parameters[Known[k]].Value - values[Known[k]]);
            }

            system.AddRow(row);
        }
    }

    /// <summary>An element of the inverse of the known parameters' covariance, by their places in <see cref="Known"/>.</summary>
    public double Precision(int a, int b) => Enumerable.Range(0, Known.Length).Sum(i => Weight(i, a) * Weight(i, b));

    private double Weight(int row, int column) =>
        (_whitener?[row, column] ?? (row == column ? 1 : 0)) / _parameters[Known[column]].Uncertainty;

    private double[,] Whitener(double[,] correlation)
    {
        try
        {
            var among = Matrix<double>.Build.Dense(Known.Length, Known.Length, (i, k) => i == k ? 1 : correlation[Known[i], Known[k]]);
            return among.Cholesky().Factor.Inverse().ToArray();
        }
        catch (ArgumentException error)
        {
            throw new FitException(FitFailure.OutsideModel, "The correlations of the known parameters contradict one another.", error);
        }
    }
}
