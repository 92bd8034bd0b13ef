using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace LensScanner.Metrology.Imaging;

/// <summary>Straight fringes, which multiply the light by 1 + Cosine · cos φ + Sine · sin φ, where φ = KX · dx + KY · dy.</summary>
/// <param name="KX">In radians a pixel. dx and dy are taken from the centre of the patch's first guess.</param>
internal readonly record struct FringePattern(double KX, double KY, double Cosine, double Sine)
{
    /// <summary>A wave that explains a smaller share of the unevenness is not worth a fit.</summary>
    private const double LeastShare = 0.15;

    /// <summary>A round beam that is no Gaussian leaves rings, which have as strong a wave at right angles to the strongest.</summary>
    private const double MostCrosswiseAmplitude = 0.7;

    public double Visibility => double.Hypot(Cosine, Sine);

    /// <summary>By how many radians the phase changes over one σ of a glow.</summary>
    public double PhasePerSigma(Glow glow) => Math.Sqrt((KX * KX * glow.VarianceX) + (2 * KX * KY * glow.CovarianceXY) + (KY * KY * glow.VarianceY));

    /// <summary>The strongest wave in the light that a smooth glow leaves over. Null if none stands out.</summary>
    public static FringePattern? Strongest(SpotPatch patch, Glow glow)
    {
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(patch.Columns, patch.Rows));
        var rows = Enumerable.Range(0, patch.Rows).Select(_ => new Complex[size]).ToArray();
        var lightSquares = 0.0;
        var residualSquares = 0.0;
        for (var i = 0; i < patch.Light.Length; i++)
        {
            var light = patch.IsMasked[i] ? 0 : glow.At(patch.X[i], patch.Y[i]);
            var residual = patch.Light[i] - light;
            rows[i / patch.Columns][i % patch.Columns] = residual * light;
            lightSquares += light * light;
            residualSquares += light > glow.Peak / 20 ? residual * residual : 0;
        }

        var (across, down, sum) = HighestFrequency(rows, size);
        var kx = Math.Tau * across / (size * patch.Bin);
        var ky = Math.Tau * down / (size * patch.Bin);
        var phaseAtFirstBin = (kx * (patch.X[0] - patch.Guess.X)) + (ky * (patch.Y[0] - patch.Guess.Y));
        var amplitude = 2 * sum * Complex.FromPolarCoordinates(1, -phaseAtFirstBin) / lightSquares;
        var explained = Math.Pow(amplitude.Magnitude, 2) * lightSquares / 2;

        // The rows now hold their transforms, so one more sum gives any term.
        var crosswise = Complex.Zero;
        for (var row = 0; row < rows.Length; row++)
        {
            crosswise += rows[row][(size - down) % size] * Complex.FromPolarCoordinates(1, -Math.Tau * across * row / size);
        }

        var standsOut = explained > LeastShare * residualSquares && crosswise.Magnitude < MostCrosswiseAmplitude * sum.Magnitude;
        return standsOut ? new(kx, ky, amplitude.Real, -amplitude.Imaginary) : null;
    }

    /// <summary>The fringes of a given frequency, and the peak, with which a glow best matches a patch.</summary>
    public static (FringePattern Fringes, Glow Glow) Matched(SpotPatch patch, Glow glow, double kx, double ky)
    {
        var terms = new double[patch.Light.Length][];
        for (var i = 0; i < terms.Length; i++)
        {
            var shape = glow.At(patch.X[i], patch.Y[i]) / glow.Peak;
            var (sin, cos) = Math.SinCos((kx * (patch.X[i] - patch.Guess.X)) + (ky * (patch.Y[i] - patch.Guess.Y)));
            terms[i] = [shape, shape * cos, shape * sin];
        }

        var heights = MathNet.Numerics.LinearRegression.MultipleRegression.QR(terms, patch.Light);
        return (new(kx, ky, heights[1] / heights[0], heights[2] / heights[0]), glow with { Peak = heights[0] });
    }

    /// <summary>The highest term of a two-dimensional Fourier transform, with its frequencies in cycles per <paramref name="size"/> bins.</summary>
    private static (int Across, int Down, Complex Sum) HighestFrequency(Complex[][] rows, int size)
    {
        Array.ForEach(rows, row => Fourier.Forward(row, FourierOptions.Matlab));
        (int Across, int Down, Complex Sum) best = default;
        var highestPower = 0.0;
        var column = new Complex[size];

        // The transform of real numbers is symmetric, so half of it is enough.
        for (var across = 0; across <= size / 2; across++)
        {
            for (var row = 0; row < size; row++)
            {
                column[row] = row < rows.Length ? rows[row][across] : 0;
            }

            Fourier.Forward(column, FourierOptions.Matlab);
            for (var down = across == 0 ? 1 : 0; down < size; down++)
            {
                var power = (column[down] * Complex.Conjugate(column[down])).Real;
                if (power > highestPower)
                {
                    highestPower = power;
                    best = (across, down > size / 2 ? down - size : down, column[down]);
                }
            }
        }

        return best;
    }
}
