namespace LensScanner.Metrology.Imaging;

/// <summary>
/// Interference, as from a window in the beam, cuts a spot into stripes. One Gaussian then fits a single stripe, or is pulled toward the
/// brightest. This fits the whole spot together with its fringes, and judges that fit against one spot and against two.
/// </summary>
internal static class FringedSpot
{
    /// <summary>Five real beams without fringes had a <see cref="GlowFit.Roughness"/> of up to 0.0143.</summary>
    private const double LeastRoughness = 0.016;

    /// <summary>The patch is cut for a spot this much wider than a fringe is long, since a fringe may lie off its centre.</summary>
    private const double PatchOverLength = 1.15;

    /// <summary>With less <see cref="FringePattern.PhasePerSigma"/> there is not one whole fringe in the spot, which only looks shifted.</summary>
    private const double LeastPhasePerSigma = 0.9;

    /// <summary>With less there are only two or three fringes, and an uneven beam or a pair of spots can look the same.</summary>
    private const double CoarsePhasePerSigma = 4;

    /// <summary>Coarse fringes count where they leave less than this share of the squares that one spot leaves.</summary>
    private const double MostLeftOver = 0.25;

    /// <summary>They also count where they are stronger than an uneven beam's swells, as speckle leaves much over in any case.</summary>
    private const double UnevenBeamVisibility = 0.3;

    /// <summary>A longer spot that fringes do not explain may be two spots, each with fringes.</summary>
    private const double MostRoughElongation = 1.5;

    /// <summary>The light between fringes cannot be less than none. The rest allows for noise.</summary>
    private const double MostVisibility = 1.15;

    /// <summary>Four standard deviations, as a difference in χ².</summary>
    private const double ClearlyBetter = 16;

    private const double SameFit = 1e-3;

    /// <summary>Two round spots make an envelope that is at least this much longer across its fringes than along them.</summary>
    private const double PairElongation = 1.25;

    /// <summary>The spectrum overstates the frequency of coarse fringes, so the fit also starts from these phases per σ.</summary>
    private static readonly double[] CoarseStarts = [2.2, 1.6, 1.2];

    /// <summary>Whether what was fitted leaves room for fringes. A saturated spot is not measured in any case.</summary>
    public static bool IsPossible(FittedSpot[] spots)
    {
        var spot = spots[0];
        var fit = spot.Fit;
        var hasSlices = spot.IsSliced || (spots.Length > 1 && SpotSeparation.AreSlices(fit));
        var isUnevenAndLong = fit.Residuals.HavePattern && spot.Glow.Elongation > PairElongation;
        var isRough = fit.IsRough && fit.Roughness > LeastRoughness;
        return (isRough || spot.IsBlend || hasSlices || isUnevenAndLong) && !fit.Patch.IsSaturated(spot.Glow);
    }

    /// <summary>The whole spot of which a glow is all or one fringe. Null if fringes do not explain the light.</summary>
    public static FittedSpot? Try(Surroundings surroundings, Glow glow)
    {
        var variance = Math.Pow(PatchOverLength * glow.MajorSigma, 2);
        var patch = SpotPatch.Fine(surroundings, glow with { VarianceX = variance, VarianceY = variance, CovarianceXY = 0 });
        if (Moments(patch) is not { } envelope || BestFit(patch, envelope) is not { } fringed)
        {
            return null;
        }

        var single = GlowFit.Try(patch, envelope) ?? GlowFit.Try(patch, glow);
        if (single is not null && !SpotSeparation.IsBetter(fringed, single))
        {
            return null;
        }

        var spot = SpotSeparation.Uneven(fringed, 0);
        if (fringed.IsRough && fringed.First.Elongation > MostRoughElongation)
        {
            spot = spot with { IsBlend = true };
        }

        return single is null || !IsCoarse(fringed) ? spot : JudgeCoarse(spot, single);
    }

    private static bool IsCoarse(GlowFit fit) => fit.Fringes!.Value.PhasePerSigma(fit.First) < CoarsePhasePerSigma;

    private static FittedSpot? JudgeCoarse(FittedSpot spot, GlowFit single)
    {
        var fringed = spot.Fit;
        var explainsAll = !fringed.Residuals.HavePattern;
        if (SpotSeparation.BestPair(single, single.Residuals.Leftover(single.First)) is { } pair)
        {
            var coherence = explainsAll ? 1 : Math.Max(1, fringed.Residuals.Coherence(fringed.First));
            var variance = coherence * Math.Pow(fringed.Residuals.ScatterAround(fringed.First.Blurred(-fringed.First.Round().VarianceX * 0.75)), 2);
            var gain = (pair.SumOfSquares - fringed.SumOfSquares) / variance;
            var areRound = !SpotSeparation.AreSlices(pair) && pair.Glows.All(glow => glow.Elongation < MostRoughElongation);
            var isPair = areRound || IsElongated(fringed) ? gain < ClearlyBetter : gain < -ClearlyBetter && !pair.IsRough;
            if (isPair || (IsElongated(fringed) && !explainsAll))
            {
                return null;
            }
        }

        var explainsMost = explainsAll || fringed.ExcessSquares < MostLeftOver * single.ExcessSquares;
        return explainsMost || fringed.Fringes!.Value.Visibility > UnevenBeamVisibility ? spot : null;
    }

    private static bool IsElongated(GlowFit fit)
    {
        var fringes = fit.Fringes!.Value;
        return fit.First.AspectToward(fit.First with { X = fit.First.X + fringes.KX, Y = fit.First.Y + fringes.KY }) > PairElongation;
    }

    private static GlowFit? BestFit(SpotPatch patch, Glow envelope)
    {
        if (FringePattern.Strongest(patch, envelope) is not { } strongest)
        {
            return null;
        }

        GlowFit? best = null;
        foreach (var (start, glow) in Starts(patch, strongest, envelope))
        {
            var fit = GlowFit.Try(patch, start, glow);

            // A second start that leads to the same fit confirms it.
            if (fit is not null && best is not null && Math.Abs((fit.SumOfSquares / best.SumOfSquares) - 1) < SameFit)
            {
                break;
            }

            if (fit is { Fringes: { Visibility: < MostVisibility } fringes }
                && fringes.PhasePerSigma(fit.First) > LeastPhasePerSigma
                && (best is null || fit.SumOfSquares < best.SumOfSquares))
            {
                best = fit;
            }

            if (best is { Residuals.HavePattern: false })
            {
                break;
            }
        }

        return best;
    }

    private static IEnumerable<(FringePattern Fringes, Glow Glow)> Starts(SpotPatch patch, FringePattern strongest, Glow envelope)
    {
        yield return (strongest, envelope);
        if (strongest.PhasePerSigma(envelope) > CoarsePhasePerSigma)
        {
            yield break;
        }

        // Coarse fringes change the spot's width across them, but not along them.
        var sigma = double.Hypot(strongest.KX, strongest.KY) / envelope.SigmasTo(envelope.X - strongest.KY, envelope.Y + strongest.KX);
        var round = envelope with { VarianceX = sigma * sigma, VarianceY = sigma * sigma, CovarianceXY = 0 };
        foreach (var phasePerSigma in CoarseStarts)
        {
            var scale = phasePerSigma / strongest.PhasePerSigma(round);
            yield return FringePattern.Matched(patch, round, scale * strongest.KX, scale * strongest.KY);
        }
    }

    /// <summary>A glow with the light, the centre and the spread of what stands above the noise in a patch.</summary>
    private static Glow? Moments(SpotPatch patch)
    {
        var lit = Enumerable.Range(0, patch.Light.Length)
            .Where(i => patch.Light[i] > 3 * patch.BinNoise && patch.Guess.SigmasTo(patch.X[i], patch.Y[i]) < 3)
            .ToList();
        var light = lit.Sum(i => patch.Light[i]);
        var x = Mean(i => patch.X[i]);
        var y = Mean(i => patch.Y[i]);
        var shape = new Glow(
            1, x, y, Mean(i => Math.Pow(patch.X[i] - x, 2)), Mean(i => Math.Pow(patch.Y[i] - y, 2)), Mean(i => (patch.X[i] - x) * (patch.Y[i] - y)));
        return shape.Determinant > 0 ? shape with { Peak = light * patch.Bin * patch.Bin / shape.Flux } : null;

        double Mean(Func<int, double> value) => lit.Sum(i => patch.Light[i] * value(i)) / light;
    }
}
