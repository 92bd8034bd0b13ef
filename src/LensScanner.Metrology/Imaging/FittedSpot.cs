using System.Numerics.Tensors;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Imaging;

/// <summary>One glow of a fit, taken for a spot.</summary>
internal sealed record FittedSpot(GlowFit Fit, int Index)
{
    /// <summary>An edge at 2σ cuts off 2 % of the light.</summary>
    private const double ClippedSigmas = 2;

    /// <summary>Independent errors give a <see cref="PatchResiduals.Coherence"/> above this once in a hundred times.</summary>
    private const double CoherenceByChance = 2.3;

    public Glow Glow => Fit.Unbinned(Index);

    /// <summary>The standard uncertainty that an uneven form of the light gives its centre.</summary>
    public (double X, double Y) Doubt { get; init; }

    /// <summary>Whether it is two spots that cannot be told apart.</summary>
    public bool IsBlend { get; init; }

    /// <summary>Whether two slices side by side fit it better than one glow, as they would two fringes.</summary>
    public bool IsSliced { get; init; }

    public Spot Describe(bool isOverlapped)
    {
        var glow = Glow;
        var frame = Fit.Patch.Surroundings.Frame;
        var coherence = Fit.Residuals.Coherence(Fit.Glows[Index]);
        var (x, noiseX) = Coordinate(glow.X, axis: 0, Doubt.X, coherence);
        var (y, noiseY) = Coordinate(glow.Y, axis: 1, Doubt.Y, coherence);
        var isClipped = IsClipped(glow.X, glow.SigmaX, frame.Width) || IsClipped(glow.Y, glow.SigmaY, frame.Height);
        var flaws = (Fit.Patch.IsSaturated(glow) ? SpotFlaws.Saturated : 0) | (isClipped ? SpotFlaws.Clipped : 0) | (IsBlend ? SpotFlaws.GhostTooClose : 0);
        return new(x, y, glow, Math.Min(1, glow.Peak / frame.FullScale), flaws) { IsOverlapped = isOverlapped, Noise = (noiseX, noiseY) };
    }

    private static bool IsClipped(double centre, double sigma, int size) => Math.Min(centre + 0.5, size - 0.5 - centre) < ClippedSigmas * sigma;

    private (Quantity Position, double Noise) Coordinate(double value, int axis, double doubt, double coherence)
    {
        var influence = Fit.Influence(Index, axis);
        var noise = TensorPrimitives.Norm<double>(influence) * Fit.Patch.Surroundings.Noise / Fit.Patch.Bin;
        var (variance, freedom) = Fit.Residuals.VarianceOf(influence);
        if (Fit.Residuals.HavePattern || coherence > CoherenceByChance)
        {
            var coherent = Fit.Residuals.CoherentVarianceOf(influence, coherence);
            variance = Math.Max(coherent.Variance, noise * noise);
            freedom = Math.Min(freedom, coherent.DegreesOfFreedom);
        }
        else if (Fit.IsRough)
        {
            variance *= Fit.Residuals.NeighbourCoherence();
        }

        // JPEG's rounding is part of the surroundings' noise, and is the same in every picture of a spot that stands still.
        var isJpeg = Fit.Patch.Surroundings.Frame.JpegSteps is not null;

        // Each of these is a measure of the same error, so the largest stands for all.
        var u = Math.Max(Math.Max(Math.Sqrt(variance), Math.Abs(doubt)), isJpeg ? noise : 0);
        return (Quantity.Of(value, u, "px", freedom), isJpeg ? 0 : Math.Min(noise, u));
    }
}
