using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Uncertainty;

public enum Distribution
{
    Normal,
    Rectangular,
    Triangular,

    /// <summary>U-shaped, as for a temperature that cycles.</summary>
    Arcsine,

    /// <summary>A t distribution whose scale is the standard uncertainty (JCGM 101, 6.4.9).</summary>
    StudentT,
}

public enum EvaluationType
{
    /// <summary>From the statistics of repeated observations.</summary>
    A,

    /// <summary>From anything else, such as a certificate or a data sheet.</summary>
    B,
}

/// <summary>An input quantity of a measurement. With nothing more said it is normal, of type B, and its uncertainty is certain.</summary>
public sealed record Input(string Name, double Value, double StandardUncertainty, string Unit = "")
{
    public Distribution Distribution { get; init; }

    public EvaluationType Type { get; init; } = EvaluationType.B;

    public double DegreesOfFreedom { get; init; } = double.PositiveInfinity;

    public static Input Rectangular(string name, double value, double halfWidth, string unit = "") =>
        new(name, value, halfWidth / Math.Sqrt(3), unit) { Distribution = Distribution.Rectangular };

    public static Input Triangular(string name, double value, double halfWidth, string unit = "") =>
        new(name, value, halfWidth / Math.Sqrt(6), unit) { Distribution = Distribution.Triangular };

    public static Input Arcsine(string name, double value, double halfWidth, string unit = "") =>
        new(name, value, halfWidth / Math.Sqrt(2), unit) { Distribution = Distribution.Arcsine };

    public static Input StudentT(string name, double value, double scale, double degreesOfFreedom, string unit = "") =>
        new(name, value, scale, unit) { Distribution = Distribution.StudentT, DegreesOfFreedom = degreesOfFreedom };

    /// <summary>The mean of repeated readings, and the standard deviation of that mean (GUM 4.2).</summary>
    public static Input FromRepeats(string name, IReadOnlyList<double> readings, string unit = "")
    {
        if (readings.Count < 2)
        {
            throw new BadInputException($"{name} needs at least two repeats to show a scatter.");
        }

        var (mean, deviation) = readings.MeanStandardDeviation();
        return StudentT(name, mean, deviation / Math.Sqrt(readings.Count), readings.Count - 1, unit) with { Type = EvaluationType.A };
    }
}
