using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace LensScanner.Devices.Cameras.V4l2;

/// <summary>How a V4L2 device packs its pixels.</summary>
/// <param name="Name">As the rig file's <c>format</c> gives it.</param>
/// <param name="FourCC">V4L2's code for it.</param>
/// <param name="BytesPerPixel">In the rows that hold the brightness. Zero for a compressed format.</param>
/// <param name="Bits">Of the brightness.</param>
internal sealed record VideoFormat(string Name, string FourCC, int BytesPerPixel, int Bits)
{
    public static readonly VideoFormat Y16 = new("Y16", "Y16 ", 2, 16);
    public static readonly VideoFormat Grey = new("GREY", "GREY", 1, 8);
    public static readonly VideoFormat Yuyv = new("YUYV", "YUYV", 2, 8);
    public static readonly VideoFormat Uyvy = new("UYVY", "UYVY", 2, 8);
    public static readonly VideoFormat Mjpeg = new("MJPEG", "MJPG", 0, 8);

    /// <summary>The formats that can be read, the best first.</summary>
    public static IReadOnlyList<VideoFormat> All { get; } =
    [
        new("Y12", "Y12 ", 2, 12),
        new("Y10", "Y10 ", 2, 10),
        Y16,
        Grey,
        Yuyv,
        Uyvy,
        new("NV12", "NV12", 1, 8) { HasColourPlanes = true },
        new("YU12", "YU12", 1, 8) { HasColourPlanes = true },
        Mjpeg,
    ];

    /// <summary>Whether the brightness is followed by half as much again of colour.</summary>
    public bool HasColourPlanes { get; private init; }

    public static VideoFormat? Named(string name) => All.FirstOrDefault(format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Null if the bytes are too few for such a frame, or damaged.</summary>
    public VideoFrame? Decode(byte[] bytes, VideoLayout layout)
    {
        var (_, width, height, bytesPerLine) = layout;
        if (BytesPerPixel == 0)
        {
            return CompressedFrame.Decode(bytes) is { } frame && (frame.Width, frame.Height) == (width, height) ? frame : null;
        }

        // Rows may be padded. A driver that does not say so has not padded them.
        var stride = Math.Max(bytesPerLine, width * BytesPerPixel);
        if (bytes.Length < (long)stride * (HasColourPlanes ? height * 3 / 2 : height))
        {
            return null;
        }

        var pixels = new ushort[width * height];
        for (var row = 0; row < height; row++)
        {
            DecodeRow(bytes.AsSpan(row * stride, width * BytesPerPixel), pixels.AsSpan(row * width, width));
        }

        return new(width, height, pixels, this == Yuyv ? FullScaleOfYuyv(bytes, width, height, stride) : (1 << Bits) - 1);
    }

    /// <summary>A pair of pixels is Y, U, Y, V. Read as one number, the reddest pair is the greatest and the greenest the least.</summary>
    private static int FullScaleOfYuyv(byte[] bytes, int width, int height, int stride)
    {
        var (reddest, greenest) = (0x80008000u, 0x80008000u);
        for (var row = 0; row < height && width > 1; row++)
        {
            var pairs = MemoryMarshal.Cast<byte, uint>(bytes.AsSpan(row * stride, 2 * width));
            reddest = Math.Max(reddest, TensorPrimitives.Max(pairs));
            greenest = Math.Min(greenest, TensorPrimitives.Min(pairs));
        }

        // ITU-R BT.601: R = Y + 1.402 V, and G = Y − 0.344 U − 0.714 V.
        var red = 1.402 * Signed(reddest, 24);
        var green = (-0.344 * Signed(greenest, 8)) - (0.714 * Signed(greenest, 24));
        var pair = red > green ? reddest : greenest;
        return VideoFrame.FullScaleInColour((int)((pair & 0xFF) + ((pair >> 16) & 0xFF)) / 2, (int)Math.Max(red, green));

        static int Signed(uint pair, int shift) => (int)((pair >> shift) & 0xFF) - 128;
    }

    // V4L2's two-byte formats are little-endian, as is every processor that LensScanner runs on.
    private void DecodeRow(ReadOnlySpan<byte> bytes, Span<ushort> pixels)
    {
        if (BytesPerPixel == 1)
        {
            TensorPrimitives.ConvertTruncating(bytes, pixels);
        }
        else if (this == Uyvy)
        {
            TensorPrimitives.ShiftRightLogical(MemoryMarshal.Cast<byte, ushort>(bytes), 8, pixels);
        }
        else
        {
            TensorPrimitives.BitwiseAnd(MemoryMarshal.Cast<byte, ushort>(bytes), (ushort)((1 << Bits) - 1), pixels);
        }
    }
}
