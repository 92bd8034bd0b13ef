using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Benchmarks;

internal sealed class ImperfectBenchStudy : IStudy
{
    private static readonly double[] Radii = [50, -120, 300];
    private static readonly string[] States = ["d known to 5 µm", "d known to 0.5 mm", "the same, after three references"];

    public string Name => "imperfect";

    public string Description => "How often R ± U holds the truth on 1,000 benches whose stages turn, wander and drift, before and after calibration.";

    public async Task<bool> RunAsync(int? count)
    {
        var benches = new (Quantity Radius, bool IsWarned)[count ?? 1000][];
        await Parallel.ForAsync(0, benches.Length, async (seed, _) => benches[seed] = await ScanAllAsync(seed));
        Console.WriteLine("| bench | R [mm] | covered | scatter [mm] | u reported | U / R | warned |\n|---|--:|--:|--:|--:|--:|--:|");
        var holds = true;
        for (var row = 0; row < States.Length * Radii.Length; row++)
        {
            var truth = Radii[row % Radii.Length];
            var scans = Array.ConvertAll(benches, bench => bench[row]);
            var covered = scans.Average(scan => scan.Radius.Covers(truth) ? 1.0 : 0);
            var scatter = Math.Sqrt(scans.Average(scan => Math.Pow(scan.Radius.Value - truth, 2)));
            var u = Math.Sqrt(scans.Average(scan => Math.Pow(scan.Radius.StandardUncertainty, 2)));
            holds &= covered is >= 0.935 and <= 0.965;
            Console.WriteLine($"| {States[row / Radii.Length]} | {truth} | {covered:P1} | {scatter:G3} | {u:G3} | {2 * u / Math.Abs(truth):P3} "
                + $"| {scans.Average(scan => scan.IsWarned ? 1.0 : 0):P1} |");
        }

        return holds;
    }

    private static async Task<(Quantity, bool)[]> ScanAllAsync(int seed)
    {
        var random = AnyLensCase.RandomOf(seed);
        var (known, rough) = (ImperfectBench.WithKnownDistance, ImperfectBench.Case);
        var truth = ImperfectBench.Draw(rough, random);
        var calibration = await ImperfectBench.CalibrateAsync(rough, truth, random);
        var results = new List<(Quantity, bool)>();
        foreach (var (bench, drawn, terms) in new[] { (known, ImperfectBench.Draw(known, random), null), (rough, truth, null), (rough, truth, calibration) })
        {
            foreach (var radius in Radii)
            {
                var scan = await ImperfectBench.ScanAsync(bench, drawn, radius, terms, random);
                var result = scan.Result ?? throw new InvalidOperationException($"Seed {seed}, R = {radius}: {scan.Failure}");
                results.Add((result.Radius, scan.Warnings.Any(warning => warning.Code != "assumed")));
            }
        }

        return [.. results];
    }
}
