using LensScanner.Acquisition.Tests.Scanning.Studies;

namespace LensScanner.Benchmarks;

internal sealed class TestLensStudy : IStudy
{
    private const double MostU = 0.01;

    public string Name => "test-lenses";

    public string Description => "The power of twelve bare test lenses from one scan each, on 10 imperfect benches that have been calibrated.";

    public async Task<bool> RunAsync(int? count)
    {
        var benches = new LensOutcome[count ?? 10][];
        await Parallel.ForAsync(0, benches.Length, async (seed, _) => benches[seed] = await ScanAllAsync(seed));
        Console.WriteLine("| nominal [D] | true power | greatest U | rms error | covered |\n|--:|--:|--:|--:|--:|");
        var holds = true;
        foreach (var (index, lens) in TestLens.All.Index())
        {
            var powers = benches.Select(scans => scans[index]).Where(scan => scan.IsMeasured && scan.Result!.Lens is not null).Select(scan => scan.Result!.Lens!.Power).ToList();
            var greatest = powers.Select(power => power.ExpandedUncertainty).DefaultIfEmpty(double.NaN).Max();
            var rms = Math.Sqrt(powers.Sum(power => Math.Pow(power.Value - lens.Power, 2)) / powers.Count);
            holds &= benches.All(scans => scans[index].Result?.Lens is not null) && greatest <= MostU;
            Console.WriteLine($"| {lens.Nominal:+0;-0} | {lens.Power:F4} | {greatest:F4} | {rms:F4} | {powers.Count(power => power.Covers(lens.Power))} of {powers.Count} |");
        }

        foreach (var (seed, scans) in benches.Index())
        {
            foreach (var (lens, scan) in TestLens.All.Zip(scans).Where(pair => !pair.Second.IsMeasured || pair.Second.Result!.Lens is null))
            {
                var cause = scan.Failure ?? string.Join(" ", scan.Result!.Warnings.Select(warning => warning.Message));
                Console.WriteLine($"seed {seed}: the {lens.Nominal:+0;-0} D lens is not settled. {cause}");
            }
        }

        return holds;
    }

    private static async Task<LensOutcome[]> ScanAllAsync(int seed)
    {
        var random = AnyLensCase.RandomOf(seed);
        var truth = ImperfectBench.Draw(ImperfectBench.Case, random);
        var calibration = await ImperfectBench.CalibrateAsync(ImperfectBench.Case, truth, random);
        var scans = new List<LensOutcome>();
        foreach (var lens in TestLens.All)
        {
            scans.Add(await ImperfectBench.ScanTestLensAsync(truth, lens, calibration, random));
        }

        return [.. scans];
    }
}
