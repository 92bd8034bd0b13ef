namespace LensScanner.Metrology.Imaging;

/// <summary>Judges the light that one Gaussian leaves over: a ghost to take out, one too close for that, or an uneven beam.</summary>
internal static class GhostSeparation
{
    /// <returns>The fit to believe, and the standard uncertainty that the form of the light adds to its noise.</returns>
    public static (GlowFit Fit, (double X, double Y) Doubt, SpotFlaws Flaws) Apply(GlowFit single)
    {
        if (!single.LeavesPattern)
        {
            return (single, default, SpotFlaws.None);
        }

        var leftover = single.Leftover();
        if (single.Main.SigmasTo(leftover.X, leftover.Y) > 3.3 && GlowFit.Try(single.Patch.Widened(), single.Main) is { } wider)
        {
            (single, leftover) = (wider, wider.Leftover());
        }

        var hasMerged = leftover.Peak < 0.018 * single.Main.Peak && single.Main.SigmasTo(leftover.X, leftover.Y) < 3;
        var pair = GlowFit.Try(single.Patch, single.Main, leftover) ?? (hasMerged ? TrySplit(single) : null);
        var explainsAll = pair is { LeavesPattern: false } && pair.SumOfSquares < single.SumOfSquares;
        if (pair is { Other: { } ghost } && (explainsAll || pair.SumOfSquares < single.SumOfSquares / 2))
        {
            if (AreDistinct(pair.Main, ghost))
            {
                var (doubt, flaws) = explainsAll ? default : DoubtFromShape(pair);
                return (pair, doubt, flaws | (ghost.Rivals(pair.Main) ? SpotFlaws.SecondSpot : 0));
            }

            // A beam that is no Gaussian is also fitted better by two, but not down to the noise.
            var (x, y) = (pair.Main.X - single.Main.X, pair.Main.Y - single.Main.Y);
            if (explainsAll)
            {
                return (single, (x, y), Judge(single.Main, x, y));
            }
        }

        var shape = DoubtFromShape(single);
        return (single, shape.Doubt, shape.Flaws);
    }

    // A ghost that has merged with the spot leaves little over, but shows which side it is on.
    private static GlowFit? TrySplit(GlowFit single)
    {
        var ((x, y), half) = (single.Lopsidedness(), single.Main.Round());
        var step = 0.3 * half.Sigma / double.Hypot(x, y);
        return GlowFit.Try(
            single.Patch,
            half with { Peak = 0.85 * half.Peak, X = half.X - (step * x), Y = half.Y - (step * y) },
            half with { Peak = 0.25 * half.Peak, X = half.X + (3.5 * step * x), Y = half.Y + (3.5 * step * y) });
    }

    // Two glows are two things, and not one uneven beam, if they stand apart or differ greatly in width.
    private static bool AreDistinct(Glow spot, Glow ghost) =>
        ghost.Sigma > 2 * spot.Sigma || (1 / spot.SigmasTo(ghost.X, ghost.Y)) + (1 / ghost.SigmasTo(spot.X, spot.Y)) < 0.75;

    // An uneven spot has no one centre. The gap between two fair definitions of it stands for the doubt.
    private static ((double X, double Y) Doubt, SpotFlaws Flaws) DoubtFromShape(GlowFit fit)
    {
        var (x, y) = fit.Lopsidedness();
        return ((x, y), Judge(fit.Main, x, y));
    }

    // Real beams are uneven by less than this, which only widens the uncertainty.
    private static SpotFlaws Judge(Glow spot, double shiftX, double shiftY) =>
        spot.SigmasTo(spot.X + shiftX, spot.Y + shiftY) > 0.13 ? SpotFlaws.GhostTooClose : SpotFlaws.None;
}
