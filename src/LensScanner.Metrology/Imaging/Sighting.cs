using System.Numerics;

namespace LensScanner.Metrology.Imaging;

/// <summary>A dot in the picture, and where on the screen (x + iy, in mm) its centre is known to be.</summary>
internal readonly record struct Sighting(Dot Dot, Complex Screen)
{
    /// <summary>
    /// Where the centre of the dot's picture should map to. The near half of a dot looks larger than the far half, so that is
    /// not quite the dot's own centre. Four pixels with the dot's covariance, each weighed by the area it sees, give the shift.
    /// </summary>
    public Complex Aim(PixelMap map)
    {
        var (sum, area) = (Complex.Zero, 0.0);
        foreach (var step in new[] { Dot.Spread.First, -Dot.Spread.First, Dot.Spread.Second, -Dot.Spread.Second })
        {
            var pixel = Dot.Centre + (Math.Sqrt(2) * step);
            var at = Mapped(map, pixel);
            var seen = Math.Abs((Complex.Conjugate(Mapped(map, pixel + 1) - at) * (Mapped(map, pixel + Complex.ImaginaryOne) - at)).Imaginary);
            (sum, area) = (sum + (seen * at), area + seen);
        }

        return Screen + Mapped(map, Dot.Centre) - (sum / area);
    }

    public double Miss(PixelMap map) => (Mapped(map, Dot.Centre) - Aim(map)).Magnitude;

    private static Complex Mapped(PixelMap map, Complex pixel)
    {
        var (x, y) = map.ToScreen(pixel.Real, pixel.Imaginary);
        return new Complex(x, y);
    }
}
