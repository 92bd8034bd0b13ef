using System.Numerics.Tensors;

namespace LensScanner.Metrology.Imaging;

/// <summary>The light that a fit leaves over in each bin of a patch, and what it says of the spot.</summary>
internal sealed class PatchResiduals
{
    /// <summary>The highest order of the patterns that <see cref="Coherence"/> looks for.</summary>
    private const int HighestOrder = 5;

    /// <summary>How many patterns there are of orders 3 and 5.</summary>
    private const int CoherencePatterns = 10;

    /// <summary>A glow's own parameters take about this many degrees of freedom from the bins that decide its position.</summary>
    private const double GlowFreedom = 4;

    private readonly SpotPatch _patch;
    private readonly double[] _values;

    public PatchResiduals(SpotPatch patch, double[] values)
    {
        _patch = patch;
        _values = values;
        HavePattern = NeighboursAgree();
    }

    public ReadOnlySpan<double> Values => _values;

    /// <summary>Whether neighbouring residuals agree more than noise would make them, at three standard deviations.</summary>
    public bool HavePattern { get; }

    /// <summary>
    /// The variance of a fitted value if the bins' errors are independent. Each residual stands for its own bin's error (White 1980),
    /// so shot noise and speckle need no knowledge of the camera or the screen.
    /// </summary>
    public (double Variance, double DegreesOfFreedom) VarianceOf(ReadOnlySpan<double> influence)
    {
        var weights = new double[_values.Length];
        TensorPrimitives.Multiply(influence, influence, weights);
        var bins = Math.Pow(TensorPrimitives.Sum<double>(weights), 2) / TensorPrimitives.SumOfSquares<double>(weights);
        var freedom = Math.Max(1, bins - GlowFreedom);
        TensorPrimitives.Multiply(weights, _values, weights);
        return (TensorPrimitives.Dot<double>(weights, _values) * bins / freedom, freedom);
    }

    /// <summary>
    /// The same where neighbouring bins share their errors, as under coarse speckle. The variance then rests on a few bright grains, whose
    /// number and that of the <see cref="Coherence"/>'s patterns give the degrees of freedom by the Welch-Satterthwaite formula.
    /// </summary>
    public (double Variance, double DegreesOfFreedom) CoherentVarianceOf(ReadOnlySpan<double> influence, double coherence)
    {
        // The mean fourth power of normal errors is three times the square of their variance.
        const double NormalKurtosis = 3;
        var squares = new double[_values.Length];
        TensorPrimitives.Multiply(influence, _values, squares);
        TensorPrimitives.Multiply(squares, squares, squares);
        var bins = NormalKurtosis * Math.Pow(TensorPrimitives.Sum<double>(squares), 2) / TensorPrimitives.SumOfSquares<double>(squares);
        var grains = Math.Max(GlowFreedom, bins / Math.Max(1, coherence));

        // A glow that is drawn to a clump of grains also narrows onto it, and then seems better known than it is.
        var narrowing = 1 + (GlowFreedom / grains);
        return (VarianceOf(influence).Variance * coherence * narrowing, 1 / ((1 / grains) + (1.0 / CoherencePatterns)));
    }

    /// <summary>
    /// How many times more the residuals can move a centre than independent errors of their size would. A shift is the glow's
    /// Hermite-Gauss pattern of order 1, which the fit has used up, so its odd neighbours of orders 3 and 5 stand for it. Coarse speckle
    /// gives more than 1. A beam that is symmetric but no Gaussian leaves only even patterns, and gives less.
    /// </summary>
    public double Coherence(Glow glow)
    {
        Span<double> along = stackalloc double[HighestOrder + 1];
        Span<double> across = stackalloc double[HighestOrder + 1];
        Span<double> sums = stackalloc double[CoherencePatterns];
        var (sin, cos) = Math.SinCos(glow.Angle);
        var (major, minor) = (glow.MajorSigma, glow.MinorSigma);
        var squares = 0.0;
        for (var i = 0; i < _values.Length; i++)
        {
            var (dx, dy) = (_patch.X[i] - glow.X, _patch.Y[i] - glow.Y);
            var (p, q) = (((cos * dx) + (sin * dy)) / major, ((cos * dy) - (sin * dx)) / minor);
            var weighted = _values[i] * Math.Exp(-((p * p) + (q * q)) / 2);
            Hermite(p, along);
            Hermite(q, across);
            for (int order = 3, pattern = 0; order <= HighestOrder; order += 2)
            {
                for (var n = 0; n <= order; n++, pattern++)
                {
                    var term = weighted * along[n] * across[order - n];
                    sums[pattern] += term;
                    squares += term * term;
                }
            }
        }

        return squares > 0 ? TensorPrimitives.SumOfSquares<double>(sums) / squares : 1;
    }

    /// <summary>
    /// The same from the correlation ρ of neighbouring residuals alone, which is (1 + 2ρ)². Grains of speckle that are nearly as large as a
    /// bin give too little for the <see cref="Coherence"/> to show.
    /// </summary>
    public double NeighbourCoherence()
    {
        var values = _values.AsSpan();
        var beside = TensorPrimitives.Dot<double>(values[1..], values[..^1]);
        var below = TensorPrimitives.Dot<double>(values[_patch.Columns..], values[..^_patch.Columns]);
        var correlation = (beside + below) / (2 * TensorPrimitives.SumOfSquares<double>(values));
        return Math.Pow(1 + (2 * Math.Max(0, correlation)), 2);
    }

    /// <summary>How far the light's first moment, within 3σ, lies from a glow's centre. It is zero for any symmetric spot.</summary>
    public (double X, double Y) Lopsidedness(Glow glow)
    {
        double x = 0, y = 0;
        for (var i = 0; i < _values.Length; i++)
        {
            if (glow.SigmasTo(_patch.X[i], _patch.Y[i]) < 3)
            {
                x += _values[i] * (_patch.X[i] - glow.X);
                y += _values[i] * (_patch.Y[i] - glow.Y);
            }
        }

        var flux = glow.Flux / (_patch.Bin * _patch.Bin);
        return (x / flux, y / flux);
    }

    /// <summary>A round glow as wide as the given one, where the most light is left unexplained.</summary>
    public Glow Leftover(Glow like)
    {
        var columns = _patch.Columns;
        var best = like.Round() with { Peak = 0 };
        for (var i = columns; i < _values.Length - columns; i++)
        {
            var mean = (_values[i] + _values[i - 1] + _values[i + 1] + _values[i - columns] + _values[i + columns]) / 5;
            if (mean > best.Peak)
            {
                best = best with { Peak = mean, X = _patch.X[i], Y = _patch.Y[i] };
            }
        }

        return best;
    }

    /// <summary>The standard deviation of the residuals within a glow's 2σ, from their mean size, which a few large ones hardly raise.</summary>
    public double ScatterAround(Glow glow)
    {
        var (sum, count) = (0.0, 0);
        var box = PixelBox.Around(glow, sigmas: 2);
        for (var i = 0; i < _values.Length; i++)
        {
            if (box.Contains(_patch.X[i], _patch.Y[i]))
            {
                sum += Math.Abs(_values[i]);
                count++;
            }
        }

        return Math.Sqrt(Math.PI / 2) * sum / count;
    }

    // Hermite's polynomials, scaled so that with the Gaussian they are orthonormal.
    private static void Hermite(double x, Span<double> values)
    {
        values[0] = 1;
        values[1] = Math.Sqrt(2) * x;
        values[2] = (x * values[1]) - Math.Sqrt(1 / 2.0);
        values[3] = (Math.Sqrt(2 / 3.0) * x * values[2]) - (Math.Sqrt(2 / 3.0) * values[1]);
        values[4] = (Math.Sqrt(2 / 4.0) * x * values[3]) - (Math.Sqrt(3 / 4.0) * values[2]);
        values[5] = (Math.Sqrt(2 / 5.0) * x * values[4]) - (Math.Sqrt(4 / 5.0) * values[3]);
    }

    private bool NeighboursAgree()
    {
        double sum = 0, squares = 0;
        for (var i = 0; i < _values.Length - _patch.Columns; i++)
        {
            var (beside, below) = (_values[i] * _values[i + 1], _values[i] * _values[i + _patch.Columns]);
            sum += beside + below;
            squares += (beside * beside) + (below * below);
        }

        return sum > 3 * Math.Sqrt(squares);
    }
}
