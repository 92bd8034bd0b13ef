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

    /// <summary>The contrast of the speckle in the lights, which is drawn anew for each seed.</summary>
    public double Speckle { get; init; }

    /// <summary>The side of the square over which the speckle is smoothed, in pixels.</summary>
    public int Grain { get; init; } = 1;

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
        var grains = new double[Speckle > 0 ? pixels.Length + (Grain * (Width + 1)) : 0];
        Normal.Samples(random, grains, 0, 1);
        for (var i = 0; i < pixels.Length; i++)
        {
            var (y, x) = Math.DivRem(i, Width);
            var light = Background + (Slope * (x + (y / 2.0)));
            var speckle = Speckle > 0 ? SpeckleAt(grains, i) : 1;
            foreach (var source in Lights)
            {
                light += source(x, y) * speckle;
            }

            pixels[i] = (ushort)Math.Clamp(Math.Round(Normal.Sample(random, light, Math.Sqrt(2 + (light / 20)))), 0, Ceiling);
        }

        for (var hot = 0; hot < HotPixels; hot++)
        {
            pixels[random.Next(pixels.Length)] = (ushort)Ceiling;
        }

        return new Frame(Width, Height, pixels, 255);
    }

    // Log-normal, with a mean of 1.
    private double SpeckleAt(double[] grains, int pixel)
    {
        var sum = 0.0;
        for (var i = 0; i < Grain * Grain; i++)
        {
            sum += grains[pixel + (i / Grain * Width) + (i % Grain)];
        }

        var variance = Math.Log(1 + (Speckle * Speckle));
        return Math.Exp((Math.Sqrt(variance) * sum / Grain) - (variance / 2));
    }
}
