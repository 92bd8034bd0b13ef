namespace LensScanner.Metrology.Imaging;

/// <summary>A grey picture, row by row from the top. x is the column, y the row, and the first pixel's centre is (0, 0).</summary>
/// <param name="FullScale">The highest value that a pixel can have.</param>
internal sealed record Frame(int Width, int Height, ushort[] Pixels, int FullScale)
{
    public ReadOnlySpan<ushort> Row(int y) => Pixels.AsSpan(y * Width, Width);
}
