using LensScanner.Acquisition.Tests.Scanning.Studies;

namespace LensScanner.Benchmarks;

internal sealed class TargetStudy : IStudy
{
    private static readonly (string Case, double Target)[] Targets = [("convex", 0.003), ("concave", 0.0048), ("nearly flat", 30), ("two screens", 0.003)];

    public string Name => "target";

    public string Description => "The points that a scan to a target needs, beside an even scan, and how often its interval holds the truth.";

    public async Task<bool> RunAsync(int? count)
    {
        Console.WriteLine("| case | target u | points | points of an even scan | ratio | covered |\n|---|--:|--:|--:|--:|--:|");
        var holds = true;
        foreach (var (name, target) in Targets)
        {
            var bench = BenchCase.All.Single(one => one.Name == name);
            var tally = await Tally.OfAsync(bench with { Plan = bench.Plan with { TargetU = target, Points = 1000 } }, count ?? 2000);
            var even = await EvenPointsAsync(bench, target);
            holds &= tally.Points <= 0.4 * even && tally.Covered is >= 0.935 and <= 0.965;
            Console.WriteLine($"| {name} | {target} | {tally.Points:F1} | {even} | {tally.Points / even:P0} | {tally.Covered:P2} |");
        }

        return holds;
    }

    /// <summary>The fewest evenly spaced points that meet the target, by bisection.</summary>
    private static async Task<int> EvenPointsAsync(BenchCase bench, double target)
    {
        var (few, enough) = (3, 4096);
        while (enough - few > 1)
        {
            var points = (few + enough) / 2;
            var tally = await Tally.OfAsync(bench with { Plan = bench.Plan with { Points = points } }, 4);
            (few, enough) = tally.Uncertainty <= target ? (few, points) : (points, enough);
        }

        return enough;
    }
}
