using LensScanner.Acquisition.Cameras;
using SkiaSharp;

namespace LensScanner.Service.Api;

/// <summary>A camera's frame, small enough for a display, with a ring around what was taken for the spot.</summary>
internal static class CameraPicture
{
    private const int WidestWhole = 480;

    /// <summary>How many of the spot's diameters a close-up shows.</summary>
    private const int Diameters = 4;

    private static readonly SKColor RingColour = new(0xff, 0x7a, 0x70);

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

        var block = (width + WidestWhole - 1) / WidestWhole;
        var size = new SKImageInfo(width / block, Math.Max(height / block, 1), SKColorType.Gray8, SKAlphaType.Opaque);
        var sums = new long[size.Width * size.Height];
        for (var y = 0; y < Math.Min(size.Height * block, height); y++)
        {
            var row = frame.Row(top + y);
            for (var x = 0; x < size.Width * block; x++)
            {
                sums[(y / block * size.Width) + (x / block)] += row[left + x];
            }
        }

        using var grey = SKImage.FromPixelCopy(size, Array.ConvertAll(sums, sum => (byte)Math.Min(255 * sum / (block * block) / frame.FullScale, 255)));
        using var surface = SKSurface.Create(size.WithColorType(SKColorType.Rgba8888));
        surface.Canvas.DrawImage(grey, 0, 0);
        if (!closeUp && view.Spot is { } found)
        {
            using var ring = new SKPaint { Color = RingColour, IsStroke = true, StrokeWidth = size.Width / 200f, IsAntialias = true };
            surface.Canvas.DrawCircle((float)(found.X.Value + 0.5) / block, (float)(found.Y.Value + 0.5) / block, size.Width / 30f, ring);
        }

        using var image = surface.Snapshot();
        using var png = image.Encode(SKEncodedImageFormat.Png, quality: 100);
        return png.ToArray();
    }
}
