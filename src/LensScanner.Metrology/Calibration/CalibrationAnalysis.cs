using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Calibration;

/// <summary>The three parts of the error of Z at one place in the range (Urbański).</summary>
/// <param name="TransferredVariance">Σ (∂f/∂J)²σ²: the signals' noise, as the model passes it on.</param>
/// <param name="CalibrationVariance">F·C·Fᵀ: what the standards leave unknown of the coefficients.</param>
/// <param name="Bias">½ Σ ∂²f/∂J²·σ²: the mean error that noise gives through a curved model.</param>
internal sealed record CalibrationErrors(double[] Signals, double Z, double TransferredVariance, double CalibrationVariance, double Bias);

/// <summary>One model fitted to a set of standards, and the error that it will have in use.</summary>
internal sealed class CalibrationAnalysis
{
    private const int Places = 41;

    private readonly Samples _standards;
    private readonly double[] _noise;
    private readonly double[][] _points;
    private readonly double[][] _columns;
    private readonly FitResult _fit;

    /// <param name="noise">Each signal's standard deviation in use, beyond what the standards' own signals had.</param>
    public CalibrationAnalysis(CalibrationModel model, Samples standards, double[] noise)
    {
        (Model, _standards, _noise) = (model, standards, noise);
        Check();
        _points = [.. Enumerable.Range(0, standards.Count).Select(standards.Point)];
        _columns = LeastSquares.Transposed(Array.ConvertAll(_points, model.Basis));
        _fit = Solve(_columns, standards.Output.Values);
        Coefficients = [.. _fit.Values.Select((value, term) => Coefficient(term, value, _fit.Uncertainty(term)))];
        var atStandards = Array.ConvertAll(_points, ErrorsAt);
        Transferred = Math.Sqrt(atStandards.Average(errors => errors.TransferredVariance));
        Calibration = Math.Sqrt(atStandards.Average(errors => errors.CalibrationVariance));
        Bias = Math.Sqrt(atStandards.Average(errors => errors.Bias * errors.Bias));
        Errors = AcrossRange(atStandards);
        TotalError = ErrorInUse([.. _fit.Values], model.Terms.Count);
        (CorrectedCoefficients, CorrectedTotalError) = noise.Any(one => one > 0) ? Correct() : (Coefficients, TotalError);
    }

    public CalibrationModel Model { get; }

    /// <summary>By ordinary least squares, B0 first.</summary>
    public IReadOnlyList<Quantity> Coefficients { get; }

    /// <summary>Those with the least error in use, B0 first.</summary>
    public IReadOnlyList<Quantity> CorrectedCoefficients { get; }

    /// <summary>S, the standards' scatter about the model.</summary>
    public double Residual => _fit.ScatterRatio;

    public int DegreesOfFreedom => _fit.DegreesOfFreedom;

    /// <summary>Across the range, by rising Z.</summary>
    public IReadOnlyList<CalibrationErrors> Errors { get; }

    /// <summary>The rms over the standards, as are <see cref="Calibration"/> and <see cref="Bias"/>.</summary>
    public double Transferred { get; }

    public double Calibration { get; }

    public double Bias { get; }

    /// <summary>The rms error on new samples like the standards: the three parts and S, which a new sample has too.</summary>
    public double TotalError { get; }

    public double CorrectedTotalError { get; }

    public CalibrationErrors ErrorsAt(double[] signals)
    {
        var (basis, coefficients) = (Model.Basis(signals), _fit.Values.ToArray());
        var (transferred, bias) = NoiseEffects(signals, coefficients);
        return new(signals, TensorPrimitives.Dot<double>(basis, coefficients), transferred, Math.Pow(Residual * _fit.Uncertainty(basis), 2), bias);
    }

    private void Check()
    {
        if (Model.Terms.Count > CalibrationLimits.Terms)
        {
            throw new BadInputException($"The model {Model.Name} has more than the limit of {CalibrationLimits.Terms} terms.");
        }

        _standards.RequirePointsFor(Model.Terms.Count, $"the model {Model.Name}");
        foreach (var term in Model.Terms)
        {
            var signal = _standards.Inputs[term.Signal];
            if (term.Power is null && Array.FindIndex(signal.Values, value => value >= 1) is >= 0 and var point)
            {
                throw new BadInputException($"{_standards.Place(point)}: {signal.Name} must be below 1 for ln(1 − {signal.Name}).");
            }
        }
    }

    private FitResult Solve(double[][] columns, double[] observed)
    {
        try
        {
            return LeastSquares.Fit(columns, observed, 1);
        }
        catch (FitException error)
        {
            throw new BadInputException(
                $"{_standards.Source}: the signals have too few distinct values, or too narrow a range, for the model {Model.Name}.", error);
        }
    }

    private (double Transferred, double Bias) NoiseEffects(double[] signals, double[] coefficients)
    {
        var (slopes, bias) = (new double[signals.Length], 0.0);
        for (var index = 0; index < coefficients.Length; index++)
        {
            var term = Model.Terms[index];
            slopes[term.Signal] += coefficients[index] * term.Slope(signals[term.Signal]) * _noise[term.Signal];
            bias += coefficients[index] * term.Curvature(signals[term.Signal]) * _noise[term.Signal] * _noise[term.Signal] / 2;
        }

        return (TensorPrimitives.SumOfSquares<double>(slopes), bias);
    }

    /// <summary>Mallows' Cp for the error without noise, which for plain least squares is S² plus the mean calibration variance.</summary>
    private double ErrorInUse(double[] coefficients, double effectiveTerms)
    {
        var misfit = Math.Pow(TensorPrimitives.Distance<double>(LeastSquares.Combine(_columns, coefficients), _standards.Output.Values), 2);
        var noise = _points.Select(point => NoiseEffects(point, coefficients)).Average(one => one.Transferred + (one.Bias * one.Bias));
        return Math.Sqrt(((misfit + (2 * Residual * Residual * effectiveTerms)) / _points.Length) + noise);
    }

    /// <summary>(XᵀX + Σ σ²DᵀD)·B = XᵀZ, solved without forming it: the rows σ·D join X, with zero to fit.</summary>
    private (Quantity[] Coefficients, double TotalError) Correct()
    {
        var penalties = _noise.SelectMany((noise, signal) => noise > 0 ? PenaltyRows(signal) : []).ToList();
        var columns = _columns.Select((column, term) => (double[])[.. column, .. penalties.Select(row => row[term])]).ToArray();
        var fit = Solve(columns, [.. _standards.Output.Values, .. new double[penalties.Count]]);

        // With A⁻¹ = S·Sᵀ, B = S·(X·S)ᵀ·Z: its covariance is that matrix times its transpose, as the added rows have no scatter.
        var projected = _columns.Select((_, k) => fit.Orthonormal(_columns, k)).ToArray();
        var coefficients = fit.Values.Select((value, term) => Coefficient(
            term, value, TensorPrimitives.Norm<double>(LeastSquares.Combine(projected, [.. projected.Select((_, k) => fit.CovarianceRoot[term, k])]))));
        return ([.. coefficients], ErrorInUse([.. fit.Values], projected.Sum(column => TensorPrimitives.SumOfSquares<double>(column))));
    }

    /// <summary>The rows of σ·D for one signal. Where they are all alike, as for a linear model, one row stands for them.</summary>
    private IEnumerable<double[]> PenaltyRows(int signal)
    {
        var straight = Model.Terms.All(term => term.Signal != signal || term.Power <= 1);
        var factor = _noise[signal] * (straight ? Math.Sqrt(_points.Length) : 1);
        return _points.Take(straight ? 1 : _points.Length).Select(point => Array.ConvertAll(Model.Slopes(point, signal), slope => slope * factor));
    }

    /// <summary>Several signals have no one path through the range, so there the standards themselves are the places.</summary>
    private List<CalibrationErrors> AcrossRange(CalibrationErrors[] atStandards)
    {
        var signal = _standards.Inputs[0].Values;
        var every = ((atStandards.Length - 1) / (5 * Places)) + 1;
        var errors = _standards.Inputs.Count == 1
            ? MathNet.Numerics.Generate.LinearSpaced(Places, signal.Min(), signal.Max()).Select(value => ErrorsAt([value]))
            : atStandards.OrderBy(one => one.Z).Where((_, index) => index % every == 0);
        return [.. errors.OrderBy(one => one.Z)];
    }

    private Quantity Coefficient(int index, double value, double unscaledUncertainty)
    {
        var (term, unit) = (Model.Terms[index], _standards.Output.Unit);
        if (term.Power is > 0 and var power && _standards.Inputs[term.Signal].Unit is { Length: > 0 } per)
        {
            unit = Invariant($"{(unit.Length > 0 ? unit : "1")} per {(power > 1 ? $"({per})^{power}" : per)}");
        }

        return Quantity.Of(value, Residual * unscaledUncertainty, unit, DegreesOfFreedom);
    }
}
