namespace LensScanner.Metrology.Imaging;

/// <summary>
/// Takes a camera's pixels to mm on the screen. A pixel is measured from the frame's centre in half-diagonals, freed of radial
/// distortion (Brown 1971), and carried to the screen's plane by a homography.
/// </summary>
/// <param name="Coefficients">In the order of <see cref="CoefficientNames"/>.</param>
internal sealed record PixelMap(int Width, int Height, double[] Coefficients)
{
    public static IReadOnlyList<string> CoefficientNames { get; } =
        ["h11", "h12", "h13", "h21", "h22", "h23", "h31", "h32", "cx", "cy", "k1", "k2", "k3"];

    public (double X, double Y) ToScreen(double pixelX, double pixelY) => ToScreen(pixelX, pixelY, Coefficients);

    /// <summary>What the map would give with other coefficients.</summary>
    public (double X, double Y) ToScreen(double pixelX, double pixelY, ReadOnlySpan<double> c)
    {
        var (u, v) = Normalised(pixelX, pixelY);
        var (du, dv) = (u - c[8], v - c[9]);
        var r2 = (du * du) + (dv * dv);
        var stretch = r2 * (c[10] + (r2 * (c[11] + (r2 * c[12]))));
        (u, v) = (u + (stretch * du), v + (stretch * dv));
        var depth = (c[6] * u) + (c[7] * v) + 1;
        return (((c[0] * u) + (c[1] * v) + c[2]) / depth, ((c[3] * u) + (c[4] * v) + c[5]) / depth);
    }

    public (double U, double V) Normalised(double pixelX, double pixelY)
    {
        var halfDiagonal = Math.Sqrt(((double)Width * Width) + ((double)Height * Height)) / 2;
        return ((pixelX - ((Width - 1) / 2.0)) / halfDiagonal, (pixelY - ((Height - 1) / 2.0)) / halfDiagonal);
    }
}
