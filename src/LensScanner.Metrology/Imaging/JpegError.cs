namespace LensScanner.Metrology.Imaging;

/// <summary>What JPEG's rounding does to a spot. It smooths a dark background, so its size cannot be seen there.</summary>
internal static class JpegError
{
    private const int Block = 8;

    /// <summary>A spot is made of this many of the lowest frequencies each way.</summary>
    private const int SpotFrequencies = 3;

    /// <summary>Frequencies that are rounded to nothing err by less than a step allows. The study <c>jpeg</c> measures this share.</summary>
    private const double MeasuredShare = 0.7;

    /// <summary>The standard deviation of a pixel's error in a spot. Rounding to steps of q gives q/√12.</summary>
    /// <param name="steps">The 8 × 8 quantisation table, row by row.</param>
    public static double PixelDeviation(IReadOnlyList<int> steps)
    {
        var meanSquare = steps.Where((_, i) => i / Block < SpotFrequencies && i % Block < SpotFrequencies).Average(step => (double)step * step);
        return MeasuredShare * Math.Sqrt(meanSquare / 12);
    }

    /// <summary>The height of the ripples that it leaves around a sharp spot: that of one of the highest frequencies, rounded away.</summary>
    public static double Ripple(IReadOnlyList<int> steps) => steps.Max() / (double)Block;
}
