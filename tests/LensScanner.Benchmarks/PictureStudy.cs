using LensScanner.Metrology.Tests.Imaging.Studies;

namespace LensScanner.Benchmarks;

internal sealed class PictureStudy : IStudy
{
    private const double LeastCovered = 0.93;
    private const double MostCovered = 0.97;
    private const double LeastFound = 0.99;

    /// <summary>Scenes that are slow to make or to measure are this many times fewer.</summary>
    private const int Fewer = 5;

    public string Name => "pictures";

    public string Description => "Whether a spot is found, and U covers its centre, under speckle, fringes, hot clusters, dim light and a mosaic.";

    public Task<bool> RunAsync(int? count)
    {
        var scenes = count ?? 1000;
        var fewer = Math.Max(1, scenes / Fewer);
        var holds = true;
        Console.WriteLine("| picture | scenes | found | warned | as several spots | U covers | median U [px] | over 3 U |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var (name, kind) in SceneKinds.OneSpot)
        {
            var tally = Show(name, SceneKinds.Measure(kind, scenes));
            holds &= tally.Found >= LeastFound * scenes && tally.Covered is >= LeastCovered and <= MostCovered;
        }

        var inLargeFrame = Show("dim and small, 1280 × 960", SceneKinds.Measure(SceneKinds.OneSpot["dim and small"], fewer, 1280, 960));
        holds &= inLargeFrame.Found >= LeastFound * fewer;
        foreach (var (name, kind) in SceneKinds.AtTheLimits)
        {
            Show(name, SceneKinds.Measure(kind, fewer));
        }

        Console.WriteLine($"\n| empty frame | false spots in {scenes} | in {fewer} of 1280 × 960 |\n|---|--:|--:|");
        foreach (var (name, kind) in SceneKinds.Empty)
        {
            Console.WriteLine($"| {name} | {SceneKinds.Measure(kind, scenes).Found} | {SceneKinds.Measure(kind, fewer, 1280, 960).Found} |");
        }

        return Task.FromResult(holds);
    }

    private static SceneTally Show(string name, SceneTally tally)
    {
        Console.WriteLine(
            $"| {name} | {tally.Scenes} | {tally.Found} | {tally.Warned} | {tally.Split} | {100 * tally.Covered:F1} % | {tally.MedianExpanded:G2} | {tally.FarOff} |");
        return tally;
    }
}
