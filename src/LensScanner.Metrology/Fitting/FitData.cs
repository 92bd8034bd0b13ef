namespace LensScanner.Metrology.Fitting;

/// <summary>One measured coordinate of every point, with its standard uncertainty.</summary>
public sealed record Variable(string Name, Series Values, Series Uncertainty = default)
{
    /// <summary>For an output: a value that is NaN was not measured, and has no part in the fit. It still needs an uncertainty above zero.</summary>
    internal bool HasGaps { get; init; }

    internal int CountGaps(int points) => HasGaps ? Enumerable.Range(0, points).Count(point => double.IsNaN(Values[point])) : 0;
}

/// <summary>The points that a model is fitted to. Inputs and outputs may both be uncertain.</summary>
public sealed record FitData(int Count, IReadOnlyList<Variable> Inputs, IReadOnlyList<Variable> Outputs)
{
    /// <summary>The correlation of the first input with the first output, within each point.</summary>
    public Series Correlation { get; init; }

    /// <summary>
    /// Covariance of the input between points, in place of its uncertainties. For data with one input and one output;
    /// the fit then takes time in the cube of the points.
    /// </summary>
    public double[,]? InputCovariance { get; init; }

    /// <summary>As <see cref="InputCovariance"/>, for the output.</summary>
    public double[,]? OutputCovariance { get; init; }

    /// <summary>Points (x, y) with a standard uncertainty in each coordinate.</summary>
    public static FitData FromPoints(double[] x, Series uX, double[] y, Series uY) => new(x.Length, [new("x", x, uX)], [new("y", y, uY)]);
}
