using System.Numerics.Tensors;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Calibration;

/// <summary>A transducer's output as a function of its signal and its influences, with all that is needed for its uncertainty.</summary>
internal sealed record Characteristic
{
    /// <summary>The output's name and unit, the range that was seen of it, and whether the polynomial gives it or its logarithm.</summary>
    public required InputScale Output { get; init; }

    /// <summary>The signal first.</summary>
    public required IReadOnlyList<InputScale> Inputs { get; init; }

    public required Polynomial Polynomial { get; init; }

    public required double[][] Covariance { get; init; }

    public required Weighting Weighting { get; init; }

    /// <summary>The standard deviation of one point about the polynomial, in units of the weighting's scale.</summary>
    public required double Scatter { get; init; }

    public required int DegreesOfFreedom { get; init; }

    /// <summary>What the neighbouring degrees would change. Each counts as a standard uncertainty, for the choice of the model.</summary>
    public IReadOnlyList<Polynomial> ModelErrors { get; init; } = [];

    /// <summary>The relative standard uncertainty that the reference gave to all points alike, which no scatter shows.</summary>
    public double ReferenceUncertainty { get; init; }

    /// <summary>What makes the type's characteristic one unit's own.</summary>
    public UnitCorrection? Correction { get; init; }

    /// <summary>Whether the points were made by a simulation, so that every result must say so.</summary>
    public bool Synthetic { get; init; }

    public int[] Degrees => [.. Inputs.Select((_, input) => Polynomial.DegreeIn(input))];

    public bool IsLogarithmic => Output.Variable == VariableKind.Log;

    /// <summary>The output with no correction.</summary>
    public double TypeAt(double[][] factors) => IsLogarithmic ? Math.Exp(Polynomial.At(factors)) : Polynomial.At(factors);

    public double ValueAt(ReadOnlySpan<double> point)
    {
        var factors = Polynomial.Factors(Inputs, point);
        var type = TypeAt(factors);
        return type + (Correction is { } correction ? TensorPrimitives.Dot<double>(correction.Coefficients, correction.Basis(type, factors)) : 0);
    }

    /// <summary>The value, and what is uncertain in one new reading whose inputs are exact.</summary>
    public Prediction Predict(ReadOnlySpan<double> point)
    {
        var factors = Polynomial.Factors(Inputs, point);
        var type = TypeAt(factors);
        var slope = IsLogarithmic ? type : 1;
        var (value, coefficients) = (type, slope * slope * LeastSquares.Variance(Covariance, Polynomial.Basis(Polynomial.Terms, factors)));
        var scatter = Scatter;
        if (Correction is { } correction)
        {
            var gradient = correction.Basis(type, factors);
            value += TensorPrimitives.Dot<double>(correction.Coefficients, gradient);
            coefficients += LeastSquares.Variance(correction.Covariance, gradient);
            scatter = correction.Scatter;
        }

        return new Prediction(
            value,
            Math.Pow(scatter * Weighting.ScaleAt(value), 2),
            coefficients,
            ModelErrors.Sum(error => Math.Pow(slope * error.At(factors), 2)),
            Math.Pow(ReferenceUncertainty * value, 2));
    }

    public Quantity QuantityAt(ReadOnlySpan<double> point)
    {
        var prediction = Predict(point);
        return Quantity.Of(prediction.Value, Math.Sqrt(prediction.Variance), Output.Unit, DegreesOfFreedom);
    }
}

/// <summary>A value, and the variances that the characteristic itself gives it.</summary>
internal readonly record struct Prediction(double Value, double Scatter, double Coefficients, double Model, double Reference)
{
    public double Variance => Scatter + Coefficients + Model + Reference;
}
