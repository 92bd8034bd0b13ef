using System.Numerics.Tensors;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// Finds the brightest spot in a frame by fitting an elliptical Gaussian on a sloping background, with a second Gaussian where a
/// ghost lies near. A fit weighs the spot's flanks, which hold its position; a first moment weighs far pixels most, and so
/// is pulled by whatever else is there. See docs/camera.md.
/// </summary>
internal static class SpotFinder
{
    private const int SmallestFrame = 16;

    /// <summary>Null where the frame shows no spot.</summary>
    public static Spot? Find(Frame frame)
    {
        if (frame.Width < SmallestFrame || frame.Height < SmallestFrame)
        {
            return null;
        }

        using var view = new CoarseView(frame);
        var (peak, noise) = (view.Peak, PixelNoise(frame));
        var faintest = (4 * noise) + 2;
        if (peak < faintest || FitOne(frame, view, view.TakeBrightest(peak), noise) is not { } first)
        {
            return null;
        }

        view.Erase(first.Main);
        var next = view.Peak;
        var second = next > Math.Max(faintest, peak / 50) ? FitRival(frame, view, next, first.Main, noise) : null;
        var hasRival = second is null ? next > Glow.RivalShare * peak : second.Main.Rivals(first.Main);
        return Describe(frame, second?.Main.Peak > first.Main.Peak ? second : first, hasRival ? SpotFlaws.SecondSpot : SpotFlaws.None);
    }

    private static Spot Describe(Frame frame, GlowFit single, SpotFlaws flaws)
    {
        var (fit, doubt, ghostFlaws) = GhostSeparation.Apply(single);
        var (glow, patch) = (fit.Main, fit.Patch);
        flaws |= ghostFlaws | (single.Patch.IsSaturated(single.Main) ? SpotFlaws.Saturated : 0);
        flaws |= IsClipped(glow.X, glow.SigmaX, frame.Width) || IsClipped(glow.Y, glow.SigmaY, frame.Height) ? SpotFlaws.Clipped : 0;
        return new Spot(
            Position(glow.X, fit.NoiseOf(0), doubt.X),
            Position(glow.Y, fit.NoiseOf(1), doubt.Y),
            Diameter(glow.VarianceX, patch.Bin),
            Diameter(glow.VarianceY, patch.Bin),
            Math.Min(1, glow.Peak / frame.FullScale),
            flaws);
    }

    // The coarse view can misjudge a small spot by half, so whatever comes near to being a rival is measured properly.
    private static GlowFit? FitRival(Frame frame, CoarseView view, float peak, Glow spot, double noise) =>
        view.TakeBrightest(peak) is var guess && (guess with { Peak = 2 * peak }).Rivals(spot)
        && FitOne(frame, view, guess, noise) is { } fit && spot.SigmasTo(fit.Main.X, fit.Main.Y) > 2 ? fit : null;

    // The patch is cut again while the fit shows that it was cut for a spot of another size or place.
    private static GlowFit? FitOne(Frame frame, CoarseView view, Glow guess, double noise)
    {
        for (var attempt = 1; ; attempt++)
        {
            var patch = new SpotPatch(frame, guess, view.BackgroundAt(guess.X, guess.Y), noise);
            if (GlowFit.Try(patch, guess) is not { Significance: > 6 } fit || !IsInFrame(fit.Main, frame))
            {
                return null;
            }

            var growth = fit.Main.Sigma / guess.Sigma;
            if (attempt == 3 || (growth < 1.25 && (growth > 0.7 || patch.Bin == 1) && guess.SigmasTo(fit.Main.X, fit.Main.Y) < 1))
            {
                return fit;
            }

            guess = fit.Main;
        }
    }

    // Light that is wider than the frame is the room's, and no spot.
    private static bool IsInFrame(Glow glow, Frame frame) =>
        3 * glow.SigmaX < frame.Width && 3 * glow.SigmaY < frame.Height
        && glow.SigmasTo(Math.Clamp(glow.X, 0, frame.Width), Math.Clamp(glow.Y, 0, frame.Height)) < 3;

    // An edge at 2σ cuts off 2 % of the light.
    private static bool IsClipped(double centre, double sigma, int size) => Math.Min(centre + 0.5, size - 0.5 - centre) < 2 * sigma;

    private static Quantity Position(double value, (double U, double DegreesOfFreedom) noise, double doubt) => Quantity.Of(
        value,
        double.Hypot(noise.U, doubt),
        "px",
        Coverage.EffectiveDegreesOfFreedom([(noise.U * noise.U, noise.DegreesOfFreedom), (doubt * doubt, double.PositiveInfinity)]));

    // Sheppard's correction takes out the width that binning added.
    private static double Diameter(double variance, int bin) => 4 * Math.Sqrt(Math.Max(0, variance - (((bin * bin) - 1) / 12.0)));

    // From differences between neighbours all over the frame, without the largest tenth, where edges and hot pixels are.
    private static double PixelNoise(Frame frame)
    {
        const int Side = 20;
        const double TrimmedMeanPerSigma = 0.93;
        Span<int> differences = stackalloc int[Side * Side];
        for (var i = 0; i < differences.Length; i++)
        {
            var (row, x) = (i / Side * frame.Height / Side, i % Side * (frame.Width - 1) / Side);
            differences[i] = Math.Abs(frame.Row(row)[x] - frame.Row(row)[x + 1]);
        }

        differences.Sort();
        var kept = differences[..(differences.Length * 9 / 10)];
        return TensorPrimitives.Sum<int>(kept) / (TrimmedMeanPerSigma * kept.Length);
    }
}
