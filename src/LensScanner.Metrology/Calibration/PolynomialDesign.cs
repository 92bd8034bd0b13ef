using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Calibration;

/// <summary>Points with a choice of variable and weighting, to which polynomials of any shape can be fitted.</summary>
internal sealed class PolynomialDesign
{
    // By input and degree, the Legendre polynomial at every point.
    private readonly double[][][] _factors;

    public PolynomialDesign(Samples samples, IReadOnlyList<InputScale> inputs, InputScale output, Weighting weighting)
    {
        (Samples, Inputs, Output, Weighting) = (samples, inputs, output, weighting);
        Observed = Array.ConvertAll(samples.Output.Values, output.VariableAt);
        Scales = Array.ConvertAll(samples.Output.Values, value => weighting.ScaleAt(value) / (output.Variable == VariableKind.Log ? value : 1));
        Levels = [.. inputs.Zip(samples.Inputs, (input, column) => input.CountLevels(column.Values))];
        _factors = [.. inputs.Zip(samples.Inputs, (input, column) =>
            LeastSquares.Transposed(Array.ConvertAll(column.Values, value => Polynomial.Legendre(input.Scaled(value)))))];
    }

    public Samples Samples { get; }

    public IReadOnlyList<InputScale> Inputs { get; }

    public Weighting Weighting { get; }

    public InputScale Output { get; }

    /// <summary>The outputs, or their logarithms.</summary>
    public double[] Observed { get; }

    /// <summary>The scatter of each observation is in proportion to this.</summary>
    public double[] Scales { get; }

    /// <summary>How many separate settings each input has.</summary>
    public int[] Levels { get; }

    public int HighestDegree(int input) => Math.Min(Levels[input] - 1, CalibrationLimits.Degree);

    /// <returns>Null if the points cannot tell the terms apart.</returns>
    public PolynomialFit? TryFit(int[][] terms)
    {
        var columns = Array.ConvertAll(terms, Column);
        try
        {
            return new PolynomialFit(this, terms, columns, LeastSquares.Fit(columns, Observed, Scales));
        }
        catch (FitException)
        {
            return null;
        }
    }

    private double[] Column(int[] term)
    {
        double[] column = [.. _factors[0][term[0]]];
        for (var input = 1; input < term.Length; input++)
        {
            TensorPrimitives.Multiply(column, _factors[input][term[input]], column);
        }

        return column;
    }
}

/// <summary>One polynomial fitted to a design, and how well it foretells each point from the others.</summary>
internal sealed class PolynomialFit
{
    public PolynomialFit(PolynomialDesign design, int[][] terms, double[][] columns, FitResult result)
    {
        (Result, Polynomial) = (result, new Polynomial(terms, [.. result.Values]));
        var (fitted, variances) = (LeastSquares.Combine(columns, result.Values), result.Variances(columns));
        var (observed, scales) = (design.Observed, design.Scales);
        Residuals = [.. fitted.Select((value, point) => (observed[point] - value) / scales[point])];
        Freedoms = [.. variances.Select((variance, point) => 1 - (variance / (scales[point] * scales[point])))];

        // Leaving a point out divides its residual by 1 − leverage (Allen 1974), so one fit does the work of n.
        CrossValidated = Freedoms.Min() < 1e-7
            ? double.PositiveInfinity
            : Math.Sqrt(Residuals.Zip(Freedoms, (residual, freedom) => Math.Pow(residual / freedom, 2)).Average());
    }

    public FitResult Result { get; }

    public Polynomial Polynomial { get; }

    /// <summary>In units of the weighting's scale.</summary>
    public double[] Residuals { get; }

    /// <summary>1 − leverage: the part of each point's variance that is left in its residual.</summary>
    public double[] Freedoms { get; }

    /// <summary>The rms error at points left out one by one, in units of the weighting's scale. Infinite if the fit rests on one.</summary>
    public double CrossValidated { get; }
}
