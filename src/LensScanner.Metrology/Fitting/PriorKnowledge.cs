using MathNet.Numerics.LinearAlgebra;

namespace LensScanner.Metrology.Fitting;

/// <summary>The parameters that are known to within an uncertainty, as further observations.</summary>
internal sealed class PriorKnowledge
{
    private readonly Parameter[] _parameters;
    private readonly int[] _adjustable;

    // Where each known parameter stands among the adjustable ones.
    private readonly int[] _columns;

    // The inverse of the Cholesky factor of their correlation matrix, where there is one.
    private readonly double[,]? _whitener;

    public PriorKnowledge(Parameter[] parameters, int[] adjustable, double[,]? correlation)
    {
        (_parameters, _adjustable) = (parameters, adjustable);
        Known = Array.FindAll(adjustable, parameter => parameters[parameter].IsKnown);
        _columns = Array.ConvertAll(Known, parameter => Array.IndexOf(adjustable, parameter));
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
                row[_columns[k]] = weight;
                row[^1] += weight * (_parameters[Known[k]].Value - values[Known[k]]);
            }

            system.AddRow(row);
        }
    }

    /// <summary>Multiplies by the inverse of the known parameters' covariance. Both vectors have a place for every parameter.</summary>
    public double[] Weigh(double[] vector)
    {
        var weighed = new double[vector.Length];
        for (var i = 0; i < Known.Length; i++)
        {
            var first = _whitener is null ? i : 0;
            var whitened = 0.0;
            for (var k = first; k <= i; k++)
            {
                whitened += Weight(i, k) * vector[Known[k]];
            }

            for (var k = first; k <= i; k++)
            {
                weighed[Known[k]] += Weight(i, k) * whitened;
            }
        }

        return weighed;
    }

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
