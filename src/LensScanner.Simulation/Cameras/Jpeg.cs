using SkiaSharp;

namespace LensScanner.Simulation.Cameras;

internal static class Jpeg
{
    /// <param name="quality">From 1 to 100, as libjpeg counts it.</param>
    public static byte[] Encode(byte[] grey, int width, int height, int quality)
    {
        using var image = SKImage.FromPixelCopy(new SKImageInfo(width, height, SKColorType.Gray8, SKAlphaType.Opaque), grey);
        using var data = image.Encode(SKEncodedImageFormat.Jpeg, quality);
        return data.ToArray();
    }
}
