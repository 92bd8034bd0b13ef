using LensScanner.Acquisition.Cameras;
using LensScanner.Metrology.Imaging;
using SkiaSharp;

namespace LensScanner.Service.Api;

/// <summary>A camera's frame, small enough for a display, with a ring around each spot.</summary>
internal static class CameraPicture
{
    private const int WidestWhole = 480;
    private const int NarrowestCloseUp = 32;

    /// <summary>How many of the spot's diameters a close-up shows.</summary>
    private const int Diameters = 4;

    private static readonly SKColor RingColour = new(0xff, 0x7a, 0x70);

    public static byte[] ToPng(CameraView view, bool closeUp)
    {
        var frame = view.Frame;
        var left = 0;
        var top = 0;
        var width = frame.Width;
        var height = frame.Height;
        if (closeUp && view.Spots is [var spot, ..])
        {
            // A second spot is shown too while it is near enough to matter.
            var side = Math.Max(Diameters * Diameter(spot), NarrowestCloseUp);
            foreach (var other in view.Spots)
            {
                var distance = double.Hypot(other.X.Value - spot.X.Value, other.Y.Value - spot.Y.Value);
                side = distance < Diameters * Diameter(other) ? Math.Max(side, 2 * (distance + Diameter(other))) : side;
            }

            width = height = (int)Math.Min(side, Math.Min(frame.Width, frame.Height));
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
        foreach (var found in closeUp ? [] : view.Spots)
        {
            using var ring = new SKPaint { Color = RingColour, IsStroke = true, StrokeWidth = size.Width / 200f, IsAntialias = true };
            surface.Canvas.DrawCircle((float)(found.X.Value + 0.5) / block, (float)(found.Y.Value + 0.5) / block, size.Width / 30f, ring);
        }

        using var image = surface.Snapshot();
        using var png = image.Encode(SKEncodedImageFormat.Png, quality: 100);
        return png.ToArray();
    }

    private static double Diameter(Spot spot) => Math.Max(spot.DiameterX, spot.DiameterY);
}
