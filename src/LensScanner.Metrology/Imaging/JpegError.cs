namespace LensScanner.Metrology.Imaging;

/// <summary>What JPEG's rounding does to a spot's centre. It is the same in every picture of a spot that stands still.</summary>
internal static class JpegError
{
    private const int Block = 8;

    /// <summary>
    /// The standard deviation of a pixel's error, as far as it can move this spot along x (axis 0) or y (axis 1). Rounding a frequency to
    /// steps of q gives it an error of q/√12. Each is weighed by how much of it there is in the spot's slope.
    /// </summary>
    /// <param name="steps">The 8 × 8 quantisation table, row by row.</param>
    public static double PixelDeviation(IReadOnlyList<int> steps, Glow glow, int axis)
    {
        double sum = 0, weights = 0;
        for (var i = 0; i < steps.Count; i++)
        {
            // Each term of the cosine transform stands for a band of frequencies, in radians per pixel.
            var (down, along) = Math.DivRem(i, Block);
            var (kx, ky) = (Math.PI * Math.Max(0.25, along) / Block, Math.PI * Math.Max(0.25, down) / Block);
            var weight = Math.Pow(axis == 0 ? kx : ky, 2) * Math.Exp(-Math.Min(600, (glow.VarianceX * kx * kx) + (glow.VarianceY * ky * ky)));
            sum += weight * steps[i] * steps[i];
            weights += weight;
        }

        return Math.Sqrt(sum / weights / 12);
    }
}
