namespace LensScanner.Metrology.Calibration;

/// <summary>unit = type · (1 + Σ coefficient · term) + offset. The offset is the last coefficient.</summary>
/// <param name="Terms">As in a <see cref="Polynomial"/>.</param>
/// <param name="Scatter">The unit's own, in place of the type's.</param>
internal sealed record UnitCorrection(int[][] Terms, double[] Coefficients, double[][] Covariance, double Scatter)
{
    public double[] Basis(double type, double[][] factors) => Basis(Terms, type, factors);

    public static double[] Basis(int[][] terms, double type, double[][] factors) =>
        [.. Polynomial.Basis(terms, factors).Select(term => term * type), 1];
}
