namespace LensScanner.Metrology.Imaging;

/// <summary>A rectangle of a frame, in pixels. It may reach past the frame's edges.</summary>
internal readonly record struct PixelBox(double Left, double Right, double Top, double Bottom)
{
    /// <summary>A frame without noise still has the error of rounding.</summary>
    private const double LeastNoise = 0.3;

    public static PixelBox Around(Glow glow, double sigmas) => new(
        glow.X - (sigmas * glow.SigmaX), glow.X + (sigmas * glow.SigmaX), glow.Y - (sigmas * glow.SigmaY), glow.Y + (sigmas * glow.SigmaY));

    public static PixelBox OfPixel(int x, int y) => new(x - 0.5, x + 0.5, y - 0.5, y + 0.5);

    /// <summary>All of a glow that shows above the noise.</summary>
    public static PixelBox Covering(Glow glow, double noise) => Around(glow, SigmasToCover(glow, noise));

    /// <summary>Half a standard deviation is added for a width that was fitted too small.</summary>
    public static double SigmasToCover(Glow glow, double noise) => glow.SigmasDownTo(Math.Max(noise, LeastNoise)) + 0.5;

    public PixelBox Union(PixelBox other) =>
        new(Math.Min(Left, other.Left), Math.Max(Right, other.Right), Math.Min(Top, other.Top), Math.Max(Bottom, other.Bottom));

    public bool Meets(PixelBox other) => Left < other.Right && other.Left < Right && Top < other.Bottom && other.Top < Bottom;

    public bool Contains(double x, double y, double margin = 0) => x > Left - margin && x < Right + margin && y > Top - margin && y < Bottom + margin;

    /// <summary>Of some pixels of row y that begin at a given column, those in the box.</summary>
    public Span<ushort> PartOf(Span<ushort> pixels, int firstColumn, int y)
    {
        var from = (int)Math.Clamp(Math.Ceiling(Left) - firstColumn, 0, pixels.Length);
        var to = (int)Math.Clamp(Math.Floor(Right) + 1 - firstColumn, from, pixels.Length);
        return y < Top || y > Bottom ? [] : pixels[from..to];
    }
}
