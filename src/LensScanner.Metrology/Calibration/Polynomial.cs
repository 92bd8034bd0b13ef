using System.Numerics.Tensors;

namespace LensScanner.Metrology.Calibration;

/// <summary>
/// Σ coefficient · Π Legendre polynomials of the scaled inputs. They are nearly orthogonal over any well-spread points, which
/// keeps the digits that powers lose; on an even grid they are the limit of Gram's polynomials.
/// </summary>
/// <param name="Terms">For each term, its degree in every input.</param>
internal sealed record Polynomial(int[][] Terms, double[] Coefficients)
{
    /// <summary>P₀(t) to P_degree(t), by Bonnet's recursion.</summary>
    public static double[] Legendre(double t, int degree = CalibrationLimits.Degree)
    {
        var values = new double[degree + 1];
        values[0] = 1;
        for (var n = 1; n <= degree; n++)
        {
            values[n] = n == 1 ? t : ((((2 * n) - 1) * t * values[n - 1]) - ((n - 1) * values[n - 2])) / n;
        }

        return values;
    }

    /// <summary>The Legendre polynomials of every input at a point.</summary>
    public static double[][] Factors(IReadOnlyList<InputScale> scales, ReadOnlySpan<double> point)
    {
        var factors = new double[scales.Count][];
        for (var input = 0; input < factors.Length; input++)
        {
            factors[input] = Legendre(scales[input].Scaled(point[input]));
        }

        return factors;
    }

    public static double[] Basis(int[][] terms, double[][] factors)
    {
        var basis = new double[terms.Length];
        for (var term = 0; term < terms.Length; term++)
        {
            basis[term] = 1;
            for (var input = 0; input < factors.Length; input++)
            {
                basis[term] *= factors[input][terms[term][input]];
            }
        }

        return basis;
    }

    public int DegreeIn(int input) => Terms.Max(term => term[input]);

    public double At(double[][] factors) => TensorPrimitives.Dot<double>(Coefficients, Basis(Terms, factors));

    public Polynomial Minus(Polynomial other) =>
        Sum([.. Terms.Zip(Coefficients), .. other.Terms.Zip(other.Coefficients, (term, coefficient) => (term, -coefficient))]);

    /// <summary>Gathers like terms.</summary>
    public static Polynomial Sum(IEnumerable<(int[] Term, double Coefficient)> parts)
    {
        var groups = parts.GroupBy(part => string.Join(' ', part.Term)).ToList();
        return new([.. groups.Select(group => group.First().Term)], [.. groups.Select(group => group.Sum(part => part.Coefficient))]);
    }
}
