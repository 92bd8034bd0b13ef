using System.Numerics.Tensors;

namespace LensScanner.Metrology.Imaging;

/// <summary>Judges the light that one Gaussian leaves over: a second spot to fit, one too close for that, or an uneven beam.</summary>
internal static class SpotSeparation
{
    /// <summary>How many standard deviations better two glows must fit than one. Six more parameters gain 2.4 from noise alone.</summary>
    private const double LeastEvidence = 6;

    /// <summary>Coarse speckle is far from normal, and a fit that follows its brightest grains also hides their size.</summary>
    private const double LeastEvidenceInSpeckle = 12;

    /// <summary>The <see cref="Glow.Separation"/> from which two glows are two spots and not one uneven beam: 2.7σ for two of one size.</summary>
    private const double LeastSeparation = 1.33;

    /// <summary>So is the ratio of widths, wherever they lie.</summary>
    private const double LeastWidthRatio = 2;

    /// <summary>A glow with more than this share of its partner's light is no grain or lobe of it.</summary>
    private const double AlikeShare = 0.3;

    /// <summary>Speckle seldom makes a round spot look longer than this.</summary>
    private const double MostAlikeElongation = 1.7;

    /// <summary>The picture of a real helium-neon beam was fitted eight times better by two glows at a separation of 0.94.</summary>
    private const double MostSeparationInOneBeam = 1.05;

    /// <summary>A glow this much narrower toward its partner than across is a slice of a beam, and no spot.</summary>
    private const double SliceAspect = 0.88;

    /// <summary>Real beams are uneven by less than this many σ, which only widens the uncertainty.</summary>
    private const double MostUnevenness = 0.13;

    /// <summary>Below this σ, in pixels, a spot has too few of them for a pattern in its residuals to show.</summary>
    private const double SmallSigma = 2.4;

    /// <summary>Leftover light is a mean of five bins, so this many times the scatter of one is 5.6 standard deviations.</summary>
    private const double SpikeOverScatter = 2.5;

    /// <summary>Leftover light farther out than this many σ is cut off by the patch.</summary>
    private const double PatchRim = 2.5;

    /// <returns>One spot or two.</returns>
    public static FittedSpot[] Apply(GlowFit single)
    {
        var leftover = single.Residuals.Leftover(single.First);
        var isSmall = single.First.MinorSigma < SmallSigma && leftover.Peak > 3 * single.Patch.Surroundings.Noise;
        var hasSpike = leftover.Peak > SpikeOverScatter * single.Residuals.ScatterAround(leftover);
        if (!single.Residuals.HavePattern && !isSmall && !hasSpike)
        {
            return [new(single, 0)];
        }

        // The patch is cut again to hold all of the second glow, in bins that are fine enough for it.
        var tried = single;
        if (hasSpike || single.First.SigmasTo(leftover.X, leftover.Y) > PatchRim)
        {
            leftover = hasSpike ? Narrowed(leftover, single.Patch.Bin) : leftover;
            tried = GlowFit.Try(new SpotPatch(single.Patch.Surroundings, single.First, leftover), single.First) ?? single;
        }

        if (BestPair(tried, leftover) is not { } pair)
        {
            return [Uneven(single, 0)];
        }

        if (!IsBetter(pair, tried))
        {
            var mayBeTwo = AreAlikeAndApart(pair) && single.First.Elongation > MostAlikeElongation;
            return [mayBeTwo ? Blend(single, pair) : Uneven(single, 0)];
        }

        var explainsAll = !pair.Residuals.HavePattern;
        var explainsMost = explainsAll || pair.SumOfSquares < tried.SumOfSquares / 2;
        if ((explainsMost || AreAlikeAndApart(pair)) && AreDistinct(pair))
        {
            // A small bright patch on a spot is a grain of its speckle.
            var (stronger, weaker) = (pair.Glows.MaxBy(glow => glow.Flux), pair.Glows.MinBy(glow => glow.Flux));
            return stronger.IsHaloOf(weaker) || Speckle.IsGrain(weaker, pair, stronger) ? [Uneven(single, 0)] : Separate(pair);
        }

        // A beam that is no Gaussian is also fitted better by two, but they lie close, and are slices of it or leave a pattern.
        var standApart = pair.Glows[0].Separation(pair.Glows[1]) > MostSeparationInOneBeam;
        var isBlend = standApart ? explainsMost : explainsAll && !AreSlices(pair);
        return isBlend ? [Blend(single, pair)] : [Uneven(single, 0) with { IsSliced = explainsAll }];
    }

    /// <summary>Whether a fit with a second glow, or with fringes, is better than one without by more than chance.</summary>
    public static bool IsBetter(GlowFit richer, GlowFit single) =>
        Evidence(single, richer) >= (richer.IsCoarselySpeckled && !AreAlikeAndApart(richer) ? LeastEvidenceInSpeckle : LeastEvidence);

    private static FittedSpot[] Separate(GlowFit pair)
    {
        var recut = GlowFit.Try(new SpotPatch(pair.Patch.Surroundings, pair.Glows), pair.Glows);
        if (recut is not null && AreDistinct(recut))
        {
            return [Uneven(recut, 0), Uneven(recut, 1)];
        }

        // The fainter glow was a swell in the background, or part of a spot that will be found by itself.
        return [Uneven(pair, pair.Glows[1].Peak > pair.Glows[0].Peak ? 1 : 0)];
    }

    private static FittedSpot Blend(GlowFit single, GlowFit pair)
    {
        var stronger = pair.Glows.MaxBy(glow => glow.Flux);
        var shift = (stronger.X - single.First.X, stronger.Y - single.First.Y);
        return new(single, 0) { Doubt = shift, IsBlend = IsTooFar(single.First, shift) };
    }

    // An uneven spot has no one centre. The gap between two fair definitions of it stands for the doubt.
    public static FittedSpot Uneven(GlowFit fit, int index)
    {
        var shift = fit.Residuals.HavePattern ? fit.Residuals.Lopsidedness(fit.Glows[index]) : default;
        return new(fit, index) { Doubt = shift, IsBlend = IsTooFar(fit.Glows[index], shift) };
    }

    private static bool IsTooFar(Glow glow, (double X, double Y) shift) => glow.SigmasTo(glow.X + shift.X, glow.Y + shift.Y) > MostUnevenness;

    private static bool AreDistinct(GlowFit pair)
    {
        var (one, other) = (pair.Glows[0], pair.Glows[1]);
        return Math.Max(one.Sigma / other.Sigma, other.Sigma / one.Sigma) > LeastWidthRatio || one.Separation(other) > LeastSeparation;
    }

    /// <summary>Under strong speckle no fit explains most of the light, and two spots are known by their form alone.</summary>
    private static bool AreAlikeAndApart(GlowFit pair) =>
        pair.Glows is [var one, var other] && one.Separation(other) > LeastSeparation
        && Math.Min(one.Flux, other.Flux) > AlikeShare * Math.Max(one.Flux, other.Flux)
        && Math.Max(one.Elongation, other.Elongation) < MostAlikeElongation;

    public static bool AreSlices(GlowFit pair) =>
        pair.Glows.MaxBy(glow => glow.Flux).AspectToward(pair.Glows.MinBy(glow => glow.Flux)) < SliceAspect;

    public static GlowFit? BestPair(GlowFit single, Glow leftover)
    {
        GlowFit? best = null;
        foreach (var start in Starts(single, leftover))
        {
            var pair = GlowFit.Try(single.Patch, start);
            if (pair is not null && pair.SumOfSquares < (best ?? single).SumOfSquares)
            {
                best = pair;
            }

            // A fit that has explained most of what was left has found the right hollow.
            if (best is { Residuals.HavePattern: false } && best.SumOfSquares < single.SumOfSquares / 2)
            {
                break;
            }
        }

        return best;
    }

    private static IEnumerable<Glow[]> Starts(GlowFit single, Glow leftover)
    {
        var whole = single.First;
        var round = whole.Round();
        yield return [whole, leftover];

        // Two spots that have merged lie along the long axis, each as far out as makes up its extra variance.
        var offset = Math.Max(0.3 * round.Sigma, Math.Sqrt(Math.Pow(whole.MajorSigma, 2) - round.VarianceX));
        var (sin, cos) = Math.SinCos(whole.Angle);
        var half = round with { Peak = whole.Flux / round.Flux * whole.Peak / 2 };
        yield return [half with { X = half.X - (offset * cos), Y = half.Y - (offset * sin) }, half with { X = half.X + (offset * cos), Y = half.Y + (offset * sin) }];

        // A narrow spot on a wide one leaves its light within the wide one's core.
        if (whole.SigmasTo(leftover.X, leftover.Y) < PatchRim)
        {
            yield return [whole.Blurred(round.VarianceX / 2), Narrowed(leftover, Math.Max(1, round.Sigma / 3))];
        }
    }

    private static Glow Narrowed(Glow glow, double sigma) => glow with { Peak = 2 * glow.Peak, VarianceX = sigma * sigma, VarianceY = sigma * sigma };

    /// <summary>
    /// By how many standard deviations the pair fits better. A bin's variance is the sensor's noise, and speckle in proportion to the
    /// square of its light, whose strength is taken from what the pair leaves over.
    /// </summary>
    private static double Evidence(GlowFit single, GlowFit pair)
    {
        var residuals = pair.Residuals.Values;
        var floor = Math.Pow(pair.Patch.Surroundings.Noise / pair.Patch.Bin, 2) + (1 / 12.0 / pair.Patch.Bin / pair.Patch.Bin);
        var squaredLight = single.FittedLight();
        TensorPrimitives.Multiply(squaredLight, squaredLight, squaredLight);
        double excess = 0, change = 0, changeInLight = 0;
        for (var i = 0; i < residuals.Length; i++)
        {
            var difference = Math.Pow(single.Residuals.Values[i] - residuals[i], 2);
            excess += ((residuals[i] * residuals[i]) - floor) * squaredLight[i];
            change += difference;
            changeInLight += difference * squaredLight[i];
        }

        // The pair's parameters have taken up part of the speckle of the bins that hold most of the light.
        var fourth = TensorPrimitives.SumOfSquares<double>(squaredLight);
        var bins = Math.Pow(TensorPrimitives.Sum<double>(squaredLight), 2) / fourth;
        var speckle = Math.Max(0, excess) / fourth * bins / Math.Max(bins / 4, bins - 12);
        var coherence = pair.Residuals.HavePattern ? Math.Max(1, pair.Residuals.Coherence(single.First)) : 1;
        return change / Math.Sqrt(coherence * ((floor * change) + (speckle * changeInLight)));
    }
}
