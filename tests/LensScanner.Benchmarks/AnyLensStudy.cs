using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Simulation;

namespace LensScanner.Benchmarks;

internal abstract class AnyLensStudy(AnyLensCase bench, int usualCount) : IStudy
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    public async Task<bool> RunAsync(int? count)
    {
        var tally = await LensTally.OfAsync(bench, count ?? usualCount);
        Console.WriteLine("| lenses | count | measured | with both readings | covered | covered, of those with one | blended | failed | over 3 U | of those, silent |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var (name, coatedFaces) in new[] { ("bare", 0), ("one face coated", 1), ("both coated", 2) })
        {
            Print(name, new LensTally([.. tally.All.Where(scan => CoatedFaces(scan.Lens) == coatedFaces)]));
        }

        Print("all", tally);
        foreach (var (seed, scan) in tally.All.Index().Where(pair => pair.Item.Result is null || tally.Gross.Contains(pair.Item)))
        {
            var outcome = scan.Failure ?? $"{scan.Error:F1} U off, with {string.Join(", ", scan.Warnings.Select(warning => warning.Code).Distinct())}";
            Console.WriteLine($"seed {seed}: R = {scan.Lens.Radius:F1} and {scan.Lens.Back.Radius:F1}, {CoatedFaces(scan.Lens)} coated: {outcome}");
        }

        return !tally.Silent.Any() && tally.Measured.Count() >= 0.95 * tally.All.Count;
    }

    private static int CoatedFaces(LensTruth lens) => new[] { lens.Finish, lens.Back.Finish }.Count(finish => finish == Finish.Coated);

    private static void Print(string name, LensTally tally)
    {
        if (tally.All.Any(scan => scan.IsMeasured))
        {
            Console.WriteLine($"| {name} | {tally.All.Count} | {(double)tally.Measured.Count() / tally.All.Count:P1} | {tally.Open.Count()} | {tally.Covered:P1} "
                + $"| {tally.CoveredOfDecided:P1} | {tally.Blended.Count()} | {tally.Failed.Count()} | {tally.Gross.Count()} | {tally.Silent.Count()} |");
        }
    }
}

internal sealed class PsdLensStudy() : AnyLensStudy(AnyLensCase.Psd, 1000)
{
    public override string Name => "lenses";

    public override string Description => "1,000 random lenses on a PSD rig, with nothing told but the rig.";
}

internal sealed class CameraLensStudy() : AnyLensStudy(AnyLensCase.WithCamera, 300)
{
    public override string Name => "lenses-camera";

    public override string Description => "300 random lenses on a camera rig, with nothing told but the rig.";
}
