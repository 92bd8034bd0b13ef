using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Imaging;

/// <summary>Strong speckle breaks a spot into grains, and a fit that starts on the brightest stays there. This finds the whole spot.</summary>
internal static class Speckle
{
    /// <summary>A fit is of a part of the spot if its patch holds this much more light than its glows do.</summary>
    private const double MostLightAround = 0.25;

    /// <summary>Wider light with less <see cref="Contrast"/> is smooth: another spot, a halo or the room's.</summary>
    private const double LeastContrast = 0.15;

    /// <summary>The brightest of ten thousand grains stands about nine standard deviations above the mean.</summary>
    private const double MostGrainDeviations = 12;

    /// <summary>The whole has at least this many times the light of a part.</summary>
    private const double LeastGain = 1.3;

    /// <summary>How many times the width is doubled. A fit finds a spot of several times the width that it starts from.</summary>
    private const int MostDoublings = 4;

    /// <summary>A grain's area is less than a quarter of the spot's.</summary>
    private const double MostGrainWidth = 0.5;

    public static bool IsPart(GlowFit fit) => fit.IsRough && fit.LightAround > MostLightAround;

    /// <summary>The spot of which some light is a grain. Null if there is none.</summary>
    /// <param name="light">That of the part, as far as it is known.</param>
    /// <param name="fitFrom">Fits one glow from a first guess.</param>
    public static GlowFit? Whole(Glow part, double light, Func<Glow, GlowFit?> fitFrom)
    {
        GlowFit? whole = null;
        var variance = Math.Pow(part.MajorSigma, 2);
        for (var doubling = 0; doubling < MostDoublings && (whole is null || IsPart(whole)); doubling++)
        {
            variance *= 4;
            var centre = whole?.First ?? part;
            var fit = fitFrom(new(centre.Peak / 3, centre.X, centre.Y, variance, variance, 0));
            if (fit is not null && fit.First.Flux > LeastGain * (whole?.First.Flux ?? light) && CanMake(fit, fit.First, part))
            {
                whole = fit;
            }
        }

        return whole;
    }

    /// <summary>Whether a glow is a grain of one of a fit's spots, and no spot of its own.</summary>
    public static bool IsGrain(Glow glow, GlowFit fit, Glow spot) => glow.Sigma < MostGrainWidth * spot.Sigma && CanMake(fit, spot, glow);

    /// <summary>Whether the speckle of a spot can be as bright as a glow, where that lies.</summary>
    private static bool CanMake(GlowFit fit, Glow spot, Glow glow)
    {
        var contrast = Contrast(fit, spot);
        return contrast > LeastContrast && glow.Blurred(fit.Patch.BinVariance).Peak < MostGrainDeviations * contrast * spot.At(glow.X, glow.Y);
    }

    /// <summary>The standard deviation of the bins in a spot's core over their light, from the median, and without the sensor's noise.</summary>
    private static double Contrast(GlowFit fit, Glow spot)
    {
        const double MedianPerDeviation = 0.6745;
        var light = fit.FittedLight();
        var core = Enumerable.Range(0, light.Length).Where(i => light[i] > 0 && spot.SigmasTo(fit.Patch.X[i], fit.Patch.Y[i]) < 1.5).ToList();
        var scatter = core.Select(i => Math.Abs(fit.Residuals.Values[i]) / light[i]).Median() / MedianPerDeviation;
        var noise = fit.Patch.BinNoise / core.Select(i => light[i]).Median();
        return Math.Sqrt(Math.Max(0, (scatter * scatter) - (noise * noise)));
    }
}
