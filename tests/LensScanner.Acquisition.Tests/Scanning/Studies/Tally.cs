using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>How many scans of one case compare with its truth, each on a bench drawn afresh. Lengths are mm.</summary>
/// <param name="Covered">The part of the scans whose R ± U holds the truth.</param>
/// <param name="Scatter">The root mean square of the error, so a bias counts too.</param>
/// <param name="Uncertainty">The root mean square of the u(R) reported.</param>
/// <param name="Alarmed">The part that drew a warning.</param>
internal sealed record Tally(double Covered, double Bias, double Scatter, double Uncertainty, double Points, double Alarmed)
{
    public static async Task<Tally> OfAsync(BenchCase bench, int scans, Func<int, Task<SurfaceResult>>? scan = null)
    {
        scan ??= seed => bench.ScanAsync(bench.Draw(seed));
        var all = new (Metrology.Uncertainty.Quantity Radius, int Points, bool Warned)[scans];
        await Parallel.ForAsync(0, scans, async (seed, _) =>
        {
            var result = await scan(seed);
            all[seed] = (result.Radius, result.Readings.Count, result.Warnings.Count > 0);
        });
        var truth = bench.Lens.Radius;
        return new(
            all.Average(one => one.Radius.Covers(truth) ? 1.0 : 0),
            all.Average(one => one.Radius.Value - truth),
            Math.Sqrt(all.Average(one => Math.Pow(one.Radius.Value - truth, 2))),
            Math.Sqrt(all.Average(one => Math.Pow(one.Radius.StandardUncertainty, 2))),
            all.Average(one => one.Points),
            all.Average(one => one.Warned ? 1.0 : 0));
    }
}
