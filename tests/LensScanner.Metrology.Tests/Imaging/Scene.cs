using LensScanner.Metrology.Imaging;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Tests.Imaging;

/// <summary>A simulated picture: light on a sloping background, with read noise, shot noise and hot pixels.</summary>
internal sealed record Scene(params Func<double, double, double>[] Lights)
{
    public int Width { get; init; } = 160;

    public int Height { get; init; } = 120;

    public double Background { get; init; } = 12;

    public double Slope { get; init; }

    public int HotPixels { get; init; }

    public int Ceiling { get; init; } = 255;

    /// <param name="stretch">The long axis, which is turned by 30°, over the short one.</param>
    public static Func<double, double, double> Gaussian(double x, double y, double sigma, double peak, double stretch = 1) => (column, row) =>
    {
        var along = (((column - x) * Math.Cos(Math.PI / 6)) + ((row - y) / 2)) / stretch;
        var across = ((row - y) * Math.Cos(Math.PI / 6)) - ((column - x) / 2);
        return peak * Math.Exp(-((along * along) + (across * across)) / (2 * sigma * sigma));
    };

    public Frame Render(int seed = 1)
    {
        var random = new Random(seed);
        var pixels = new ushort[Width * Height];
        for (var i = 0; i < pixels.Length; i++)
        {
            var (y, x) = Math.DivRem(i, Width);
            var light = Background + (Slope * (x + (y / 2.0)));
            foreach (var source in Lights)
            {
                light += source(x, y);
            }

            pixels[i] = (ushort)Math.Clamp(Math.Round(Normal.Sample(random, light, Math.Sqrt(2 + (light / 20)))), 0, Ceiling);
        }

        for (var hot = 0; hot < HotPixels; hot++)
        {
            pixels[random.Next(pixels.Length)] = (ushort)Ceiling;
        }

        return new Frame(Width, Height, pixels, 255);
    }
}
