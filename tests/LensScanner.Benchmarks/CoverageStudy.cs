using LensScanner.Acquisition.Tests.Scanning.Studies;

namespace LensScanner.Benchmarks;

internal sealed class CoverageStudy : IStudy
{
    public string Name => "coverage";

    public string Description => "How often R ± U holds the truth in 2,000 simulated scans of each case, and the scatter against its bound.";

    public async Task<bool> RunAsync(int? count)
    {
        Console.WriteLine("| case | R | covered | bias | scatter | u reported | bound | scatter / bound | U / R | warned |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        var holds = true;
        foreach (var bench in BenchCase.All)
        {
            Print(bench, await Tally.OfAsync(bench, count ?? 2000), CramerRao.Bound(bench));
        }

        Print(CalibratedCase.Bench, await Tally.OfAsync(CalibratedCase.Bench, count ?? 2000, CalibratedCase.ScanAsync), null);
        return holds;

        void Print(BenchCase bench, Tally tally, double? bound)
        {
            holds &= tally.Covered is >= 0.935 and <= 0.965 && Math.Abs((tally.Scatter / (bound ?? tally.Uncertainty)) - 1) <= 0.05;
            Console.WriteLine($"| {bench.Name} | {bench.Lens.Radius} | {tally.Covered:P2} | {tally.Bias:0.#####} | {tally.Scatter:G3} | {tally.Uncertainty:G3} "
                + $"| {bound:G3} | {tally.Scatter / bound:F3} | {2 * tally.Uncertainty / Math.Abs(bench.Lens.Radius):P3} | {tally.Alarmed:P1} |");
        }
    }
}
