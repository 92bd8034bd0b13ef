using System.Numerics;
using MathNet.Numerics;

namespace LensScanner.Metrology.Fitting;

/// <summary>
/// The best parameters and their covariance. The covariance follows from the stated uncertainties, linearised at the
/// adjusted points, and is not scaled by the scatter; where none were stated, multiply by <see cref="ScatterRatio"/>.
/// </summary>
public sealed class FitResult
{
    private readonly double[] _values;

    internal FitResult(FitProblem problem, double[] values, TriangularSystem system, int iterations)
    {
        (Problem, _values, Iterations) = (problem, values, iterations);
        ChiSquared = system.LeastChiSquared;
        CovarianceRoot = system.Inverse();
    }

    /// <summary>The parameters as they were given.</summary>
    public IReadOnlyList<Parameter> Parameters => Problem.Parameters;

    public IReadOnlyList<double> Values => _values;

    public double ChiSquared { get; }

    public int DegreesOfFreedom => Problem.DegreesOfFreedom;

    public int Iterations { get; }

    /// <summary>√(χ²/ν): the scatter seen, over the scatter stated. NaN with no degrees of freedom.</summary>
    public double ScatterRatio => DegreesOfFreedom > 0 ? Math.Sqrt(ChiSquared / DegreesOfFreedom) : double.NaN;

    /// <summary>The chance of a χ² at least this large, were the model and the stated uncertainties right.</summary>
    public double ChiSquaredProbability => ChanceOf(ChiSquared, DegreesOfFreedom);

    internal FitProblem Problem { get; }

    /// <summary>How the fit had adjusted the points' inputs, from which an examination need not search again.</summary>
    internal Vector<double>[][]? Shifts { get; init; }

    /// <summary>The upper triangle S with S·Sᵀ = the covariance of the adjustable parameters.</summary>
    internal double[,] CovarianceRoot { get; }

    /// <summary>Zero where either parameter is fixed.</summary>
    public double Covariance(int a, int b)
    {
        int row = Array.IndexOf(Problem.Adjustable, a), other = Array.IndexOf(Problem.Adjustable, b);
        var sum = 0.0;
        for (var k = Math.Max(row, other); row >= 0 && other >= 0 && k < Problem.Adjustable.Length; k++)
        {
            sum += CovarianceRoot[row, k] * CovarianceRoot[other, k];
        }

        return sum;
    }

    public double Uncertainty(int parameter) => Math.Sqrt(Covariance(parameter, parameter));

    public double Correlation(int a, int b) => Covariance(a, b) is var covariance and not 0 ? covariance / (Uncertainty(a) * Uncertainty(b)) : 0;

    /// <summary>The standard uncertainty of a function of the parameters. It keeps its digits however correlated they are.</summary>
    /// <param name="gradient">The function's slope by every parameter.</param>
    public double Uncertainty(ReadOnlySpan<double> gradient)
    {
        var variance = 0.0;
        for (var k = 0; k < Problem.Adjustable.Length; k++)
        {
            var component = 0.0;
            for (var row = 0; row <= k; row++)
            {
                component += gradient[Problem.Adjustable[row]] * CovarianceRoot[row, k];
            }

            variance += component * component;
        }

        return Math.Sqrt(variance);
    }

    /// <summary>Goes over the points once more, for the residuals and for where one parameter's uncertainty comes from.</summary>
    /// <exception cref="NotSupportedException">The data have a covariance matrix.</exception>
    public FitExamination Examine(int parameter)
    {
        var gradient = new double[_values.Length];
        gradient[parameter] = 1;
        return new(this, gradient);
    }

    /// <summary>With a row and a column for every parameter.</summary>
    internal double[,] Correlations()
    {
        var adjustable = Problem.Adjustable;
        var uncertainties = Array.ConvertAll(adjustable, parameter => Uncertainty(parameter));
        var correlations = new double[_values.Length, _values.Length];
        for (var a = 0; a < adjustable.Length; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                var covariance = 0.0;
                for (var k = a; k < adjustable.Length; k++)
                {
                    covariance += CovarianceRoot[a, k] * CovarianceRoot[b, k];
                }

                correlations[adjustable[a], adjustable[b]] = covariance / (uncertainties[a] * uncertainties[b]);
                correlations[adjustable[b], adjustable[a]] = correlations[adjustable[a], adjustable[b]];
            }
        }

        return correlations;
    }

    /// <summary>The covariance of a function of the parameters with each of them.</summary>
    internal double[] CovariancesWith(ReadOnlySpan<double> gradient)
    {
        var adjustable = Problem.Adjustable;
        var covariances = new double[_values.Length];
        for (var k = 0; k < adjustable.Length; k++)
        {
            var component = 0.0;
            for (var row = 0; row <= k; row++)
            {
                component += gradient[adjustable[row]] * CovarianceRoot[row, k];
            }

            for (var row = 0; row <= k; row++)
            {
                covariances[adjustable[row]] += component * CovarianceRoot[row, k];
            }
        }

        return covariances;
    }

    internal static double ChanceOf(double chiSquared, int degreesOfFreedom) =>
        degreesOfFreedom > 0 && chiSquared > 0 ? SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, chiSquared / 2) : 1;
}
