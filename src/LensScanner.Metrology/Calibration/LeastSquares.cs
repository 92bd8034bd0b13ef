using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Calibration;

/// <summary>Hands a model that is linear in its coefficients to the fitter.</summary>
internal static class LeastSquares
{
    /// <param name="columns">Each term's value at every point.</param>
    /// <param name="coefficients">What is known of the coefficients beforehand. They are free if this is left out.</param>
    public static FitResult Fit(double[][] columns, double[] observed, Series uncertainty, IReadOnlyList<Parameter>? coefficients = null) =>
        Fitter.Fit(
            new LinearModel(),
            new FitData(observed.Length, Array.ConvertAll(columns, column => new Variable("term", column)), [new("output", observed, uncertainty)]),
            coefficients ?? [.. columns.Select((_, term) => Parameter.Free(Invariant($"B{term}")))]);

    public static double[][] Transposed(IReadOnlyList<double[]> rows)
    {
        var columns = new double[rows[0].Length][];
        for (var column = 0; column < columns.Length; column++)
        {
            columns[column] = new double[rows.Count];
            for (var row = 0; row < rows.Count; row++)
            {
                columns[column][row] = rows[row][column];
            }
        }

        return columns;
    }

    /// <summary>Σ weight · column, at every point.</summary>
    public static double[] Combine(double[][] columns, IReadOnlyList<double> weights)
    {
        var sum = new double[columns[0].Length];
        for (var term = 0; term < weights.Count; term++)
        {
            TensorPrimitives.MultiplyAdd(columns[term], weights[term], sum, sum);
        }

        return sum;
    }

    /// <summary>F·C·Fᵀ at every point, for the fit's unscaled covariance C.</summary>
    public static double[] Variances(this FitResult fit, double[][] columns)
    {
        var variances = new double[columns[0].Length];
        for (var k = 0; k < columns.Length; k++)
        {
            var component = fit.Orthonormal(columns, k);
            TensorPrimitives.MultiplyAdd(component, component, variances, variances);
        }

        return variances;
    }

    /// <summary>Column k of X·S, where S·Sᵀ is the fit's unscaled covariance.</summary>
    public static double[] Orthonormal(this FitResult fit, double[][] columns, int k) =>
        Combine(columns, [.. Enumerable.Range(0, k + 1).Select(term => fit.CovarianceRoot[term, k])]);

    public static double[][] CovarianceTimes(this FitResult fit, double factor) =>
        [.. fit.Values.Select((_, row) => fit.Values.Select((_, column) => factor * fit.Covariance(row, column)).ToArray())];

    /// <summary>F·C·Fᵀ.</summary>
    public static double Variance(double[][] covariance, double[] gradient)
    {
        var sum = 0.0;
        for (var row = 0; row < gradient.Length; row++)
        {
            sum += gradient[row] * TensorPrimitives.Dot<double>(covariance[row], gradient);
        }

        return Math.Max(sum, 0);
    }
}
