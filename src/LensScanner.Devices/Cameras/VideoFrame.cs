using Iot.Device.Media;

namespace LensScanner.Devices.Cameras;

/// <summary>The brightness of each pixel, row by row from the top.</summary>
internal sealed record VideoFrame(int Width, int Height, ushort[] Pixels, int FullScale)
{
    /// <summary>The uncompressed V4L2 formats that we read, the best first.</summary>
    public static IReadOnlyList<VideoPixelFormat> Formats { get; } = [VideoPixelFormat.Y16, VideoPixelFormat.GREY, VideoPixelFormat.YUYV];

    /// <summary>Null if the buffer is not of the size that such a frame has.</summary>
    public static VideoFrame? From(ReadOnlySpan<byte> buffer, VideoPixelFormat format, int width, int height)
    {
        // A driver may round its buffer up to a memory page. Any more means padded rows or another size, which would shear the picture.
        const int Page = 4096;
        var size = width * height * (format == VideoPixelFormat.GREY ? 1 : 2);
        if (buffer.Length != size && buffer.Length != (size + Page - 1) / Page * Page)
        {
            return null;
        }

        var pixels = new ushort[width * height];
        for (var i = 0; i < pixels.Length; i++)
        {
            pixels[i] = format switch
            {
                VideoPixelFormat.GREY => buffer[i],
                VideoPixelFormat.YUYV => buffer[2 * i],
                _ => (ushort)(buffer[2 * i] | (buffer[2 * i + 1] << 8)),
            };
        }

        return new(width, height, pixels, format == VideoPixelFormat.Y16 ? ushort.MaxValue : byte.MaxValue);
    }
}
