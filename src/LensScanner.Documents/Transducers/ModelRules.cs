using LensScanner.Metrology.Calibration;
using MathNet.Numerics.LinearAlgebra;

namespace LensScanner.Documents.Transducers;

/// <summary>What a characteristic read from a file must satisfy. JSON may put null in any list.</summary>
internal static class ModelRules
{
    /// <returns>The first thing that is wrong, or null.</returns>
    public static string? Problem(Characteristic? one)
    {
        if (one is null || one.Inputs.Count is 0 or > CalibrationLimits.Inputs || one.Inputs.Any(input => input is null))
        {
            return $"a characteristic needs from 1 to {CalibrationLimits.Inputs} inputs";
        }

        if (one.Inputs.Append(one.Output).FirstOrDefault(scale => !(scale.Min < scale.Max && double.IsNormal(scale.HalfWidth))) is { } scale)
        {
            return $"the range of {scale.Name} is empty";
        }

        if (one.Inputs.DistinctBy(input => input.Name).Count() < one.Inputs.Count)
        {
            return "two inputs have one name";
        }

        if (one.Output.Variable == VariableKind.Sqrt)
        {
            return "an output's variable is plain or log";
        }

        double[] spreads = [one.Scatter, one.ReferenceUncertainty, one.Correction?.Scatter ?? 0];
        return !spreads.All(spread => spread >= 0 && double.IsFinite(spread)) ? "a scatter or an uncertainty is negative"
            : one.DegreesOfFreedom < 1 || !(one.Weighting.Floor > 0) ? "the degrees of freedom and the weighting's floor must be above zero"
            : one.ModelErrors.Count > 2 * CalibrationLimits.Inputs ? "it has too many model errors"
            : Problem(one.Polynomial, one.Inputs.Count, CalibrationLimits.Terms)
                ?? Problem(one.Covariance, one.Polynomial.Terms.Length)
                ?? one.ModelErrors.Select(error => Problem(error, one.Inputs.Count, 2 * CalibrationLimits.Terms)).FirstOrDefault(cause => cause is not null)
                ?? Problem(one.Correction, one.Inputs.Count);
    }

    private static string? Problem(UnitCorrection? correction, int inputs) => correction is null
        ? null
        : Problem(new Polynomial([.. correction.Terms, new int[inputs]], correction.Coefficients), inputs, CalibrationLimits.Terms)
            ?? Problem(correction.Covariance, correction.Coefficients.Length);

    private static string? Problem(Polynomial? polynomial, int inputs, int maxTerms) =>
        polynomial is null || polynomial.Terms.Length == 0 || polynomial.Terms.Length > maxTerms ? $"a polynomial needs from 1 to {maxTerms} terms"
        : polynomial.Coefficients.Length != polynomial.Terms.Length || !polynomial.Coefficients.All(double.IsFinite) ? "each term needs one coefficient"
        : polynomial.Terms.Any(term => term?.Length != inputs || term.Any(degree => degree is < 0 or > CalibrationLimits.Degree))
            ? $"each term needs a degree from 0 to {CalibrationLimits.Degree} for every input"
        : null;

    private static string? Problem(double[][] covariance, int size)
    {
        if (covariance.Length != size || covariance.Any(row => row?.Length != size || !row.All(double.IsFinite)))
        {
            return "the covariance needs a row and a column for each coefficient";
        }

        var matrix = Matrix<double>.Build.DenseOfRowArrays(covariance);
        var rounding = (1e-9 * matrix.Diagonal().AbsoluteMaximum()) + 1e-300;
        try
        {
            _ = (matrix + Matrix<double>.Build.DenseDiagonal(size, rounding)).Cholesky();
            return (matrix - matrix.Transpose()).Enumerate().All(gap => Math.Abs(gap) <= rounding) ? null : "the covariance is not symmetric";
        }
        catch (ArgumentException)
        {
            return "the covariance gives a negative variance";
        }
    }
}
