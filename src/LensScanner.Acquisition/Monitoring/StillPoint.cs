using LensScanner.Acquisition.Scanning;
using MathNet.Numerics.Statistics;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>
/// The axis of a lens that will not hold still. A change of curvature moves the spot in proportion to the beam's distance from
/// the axis, so the spread of the spot at one offset, over its spread to either side, tells how far that offset is from the axis.
/// </summary>
/// <param name="Offset">From the lens's place.</param>
/// <param name="Points">The mean spot there and to either side, each with its whole spread as its uncertainty.</param>
internal sealed record StillPoint(double Offset, double Uncertainty, ScanPoint[] Points)
{
    private const int Rounds = 7;
    private const int MostPasses = 4;

    /// <summary>Null if the spot moves too little to tell.</summary>
    public static async Task<StillPoint?> FindAsync(RigContext context, Prober prober, double reach, CancellationToken cancellation)
    {
        StillPoint? best = null;
        var middle = 0.0;
        var arm = reach / 2;
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var points = await WatchAsync(context, prober, [middle - arm, middle, middle + arm], cancellation);
            var below = points[0].Near.U!.Value;
            var here = points[1].Near.U!.Value;
            var above = points[2].Near.U!.Value;
            var noise = prober.Noise(points[1]);
            if (below + above < 6 * noise)
            {
                break;
            }

            // Once the axis is beyond an arm, the ratio stays near 1 however far off it is.
            var ratio = 2 * here / (below + above);
            best = ratio < 0.5 && !(best?.Uncertainty < ratio * arm) ? new StillPoint(middle, ratio * arm, points) : best;
            if (here < 1.5 * noise)
            {
                break;
            }

            var next = middle + (arm * (ratio < 0.5 ? (below - above) / (below + above) : Math.Sign(below - above) * Math.Min(ratio, 1)));
            arm = Math.Min(arm, Math.Max(4 * ratio * arm, 16 * noise * arm / (below + above)));
            middle = Math.Clamp(next, arm - reach, reach - arm);
        }

        return best;
    }

    /// <summary>Takes turns among the offsets, so that each sees the same changes of the lens.</summary>
    private static async Task<ScanPoint[]> WatchAsync(RigContext context, Prober prober, double[] offsets, CancellationToken cancellation)
    {
        const double GoldenRatio = 0.618034;
        var visits = Array.ConvertAll(offsets, _ => new List<ScanPoint>());
        for (var round = 0; round < Rounds; round++)
        {
            // Rounds of unequal length cannot keep step with an oscillation, and so miss it.
            await context.DelayAsync(TimeSpan.FromSeconds(0.1 * (round * round * GoldenRatio % 1)), cancellation);
            foreach (var (offset, seen) in offsets.Zip(visits))
            {
                seen.Add(await prober.VisitAsync(offset, cancellation));
            }
        }

        return Array.ConvertAll(visits, seen => seen[0] with
        {
            H = seen.Average(point => point.H),
            Near = Summary([.. seen.Select(point => point.Near.B)], prober.Noise(seen[0])),
            Far = seen[0].Far is null ? null : Summary([.. seen.Select(point => point.Far!.Value.B)], prober.Noise(seen[0])),
        });

        static SpotPosition Summary(double[] spots, double noise) => new(spots.Mean(), Math.Max(spots.StandardDeviation(), noise));
    }
}
