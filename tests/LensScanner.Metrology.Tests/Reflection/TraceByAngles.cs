using LensScanner.Metrology.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Tests.Reflection;

/// <summary>Synthetic readings by plain trigonometry, which the model under test does not use.</summary>
internal static class TraceByAngles
{
    public static Geometry Bench { get; } = new() { Distance = Stated.Exact(100) };

    public static double Spot(double h, double radius, double conic = 0, double distance = 100, double a4 = 0)
    {
        double Sag(double r) => (r * r / (radius * (1 + Math.Sqrt(1 - ((1 + conic) * r * r / (radius * radius)))))) + (a4 * Math.Pow(r, 4));
        return h + (Math.Tan(2 * Math.Atan((Sag(h + 1e-4) - Sag(h - 1e-4)) / 2e-4)) * (distance + Sag(h)));
    }

    /// <summary>Evenly spaced points from −12 to 12, with noise of 0.01 in b.</summary>
    public static Readings Scan(Func<double, double> spot, int count = 24, int seed = 1)
    {
        var (h, random) = (Generate.LinearSpaced(count, -12, 12), new Random(seed));
        return new(h, Array.ConvertAll(h, x => spot(x) + Normal.Sample(random, 0, 0.01))) { UH = 0.0, UB = 0.01 };
    }
}
