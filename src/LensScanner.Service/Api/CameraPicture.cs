using LensScanner.Acquisition.Cameras;
using SkiaSharp;

namespace LensScanner.Service.Api;

/// <summary>A camera's frame, small enough for a display. Grey levels stay in proportion to the light.</summary>
internal static class CameraPicture
{
    private const int WidestWhole = 480;

    /// <summary>How many of the spot's diameters a close-up shows.</summary>
    private const int Diameters = 4;

    public static byte[] ToPng(CameraView view, bool closeUp)
    {
        var frame = view.Frame;
        var (left, top, width, height) = (0, 0, frame.Width, frame.Height);
        if (closeUp && view.Spot is { } spot)
        {
            width = height = (int)Math.Min(Math.Max(Diameters * Math.Max(spot.DiameterX, spot.DiameterY), 32), Math.Min(frame.Width, frame.Height));
            left = Math.Clamp((int)Math.Round(spot.X.Value) - (width / 2), 0, frame.Width - width);
            top = Math.Clamp((int)Math.Round(spot.Y.Value) - (height / 2), 0, frame.Height - height);
        }

        // Each block shows its brightest pixel, so that a small spot is not averaged away.
        var block = (width + WidestWhole - 1) / WidestWhole;
        var (columns, rows) = (width / block, Math.Max(height / block, 1));
        var grey = new byte[columns * rows];
        for (var y = 0; y < Math.Min(rows * block, height); y++)
        {
            var row = frame.Row(top + y);
            for (var x = 0; x < columns * block; x++)
            {
                ref var pixel = ref grey[(y / block * columns) + (x / block)];
                pixel = Math.Max(pixel, (byte)Math.Min(255 * row[left + x] / frame.FullScale, 255));
            }
        }

        using var image = SKImage.FromPixelCopy(new SKImageInfo(columns, rows, SKColorType.Gray8, SKAlphaType.Opaque), grey);
        using var png = image.Encode(SKEncodedImageFormat.Png, quality: 100);
        return png.ToArray();
    }
}
