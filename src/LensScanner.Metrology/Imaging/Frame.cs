namespace LensScanner.Metrology.Imaging;

/// <summary>A grey picture, row by row from the top. x is the column, y the row, and the first pixel's centre is (0, 0).</summary>
/// <param name="FullScale">The highest value that a pixel can have.</param>
internal sealed record Frame(int Width, int Height, ushort[] Pixels, int FullScale)
{
    /// <summary>Of a picture that came as JPEG: the step to which each of the brightness's 8 × 8 frequencies was rounded, row by row.</summary>
    public IReadOnlyList<int>? JpegSteps { get; init; }

    public ReadOnlySpan<ushort> Row(int y) => Pixels.AsSpan(y * Width, Width);
}
