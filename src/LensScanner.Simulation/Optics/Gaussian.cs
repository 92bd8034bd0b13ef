using MathNet.Numerics;

namespace LensScanner.Simulation.Optics;

/// <summary>A Gaussian beam's light along one direction, cut by straight edges.</summary>
internal static class Gaussian
{
    /// <summary>In standard deviations. The light beyond is less than a double can add to 1.</summary>
    private const double Farthest = 8.5;

    /// <summary>The part of the light that lies between two edges, and that part's centroid.</summary>
    /// <param name="diameter">At 1/e² of the peak, which is four standard deviations.</param>
    public static (double Part, double Centroid) Between(double low, double high, double centre, double diameter)
    {
        var sigma = diameter / 4;
        var (below, above) = ((low - centre) / sigma, (high - centre) / sigma);
        if (below < -Farthest && above > Farthest)
        {
            return (1, centre);
        }

        var part = (SpecialFunctions.Erf(above / Math.Sqrt(2)) - SpecialFunctions.Erf(below / Math.Sqrt(2))) / 2;
        var pull = sigma * (Math.Exp(-below * below / 2) - Math.Exp(-above * above / 2)) / Math.Sqrt(Math.Tau);
        return part > 1e-12 ? (part, centre + pull / part) : (0, centre);
    }
}
