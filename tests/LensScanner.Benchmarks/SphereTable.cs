using LensScanner.Metrology.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LensScanner.Benchmarks;

/// <summary>Simulated points of a 50 mm sphere on the published bench, in a file for both us and the peer.</summary>
internal sealed class SphereTable : IDisposable
{
    private const double Radius = 50, Distance = 100, UH = 0.001, UB = 0.1;

    public SphereTable(int points)
    {
        var random = new Random(points);
        var h = Generate.LinearSpaced(points, 4, 13);
        var b = Array.ConvertAll(h, at => Math.Round(Normal.Sample(random, Spot(at), UB), 4));
        Readings = new(Array.ConvertAll(h, at => Math.Round(Normal.Sample(random, at, UH), 6)), b) { UH = UH, UB = UB };
        File.WriteAllLines(Path, Readings.H.Zip(b, (x, y) => $"{x:F6},{y:F4}").Prepend("h,b"));
    }

    public static Geometry Bench { get; } = new() { Distance = Stated.Exact(Distance) };

    public static string[] Options => ["--distance", $"{Distance}", "--u-h", $"{UH}", "--u-b", $"{UB}"];

    public string Path { get; } = System.IO.Path.Combine(Directory.CreateTempSubdirectory("lensscanner-").FullName, "simulated.csv");

    public Readings Readings { get; }

    /// <summary>To a hundredth of u in the value, and a thousandth in u.</summary>
    public static bool Agree(System.Text.Json.Nodes.JsonNode peer, double radius, double u) =>
        Math.Abs(radius - (double)peer["radius"]!) < 0.01 * u && Math.Abs(u - (double)peer["u"]!) < 0.001 * u;

    public void Dispose() => Directory.Delete(System.IO.Path.GetDirectoryName(Path)!, recursive: true);

    private static double Spot(double h) => h + (Math.Tan(2 * Math.Asin(h / Radius)) * (Distance + Radius - Math.Sqrt((Radius * Radius) - (h * h))));
}
