using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SkiaSharp;

namespace LensScanner.Devices.Cameras;

/// <summary>Decodes the JPEG, PNG and BMP pictures that cameras send. Motion JPEG may leave out its Huffman tables.</summary>
internal static class CompressedFrame
{
    private const long MostPixels = 50_000_000;

    private const byte Marker = 0xFF;
    private const byte StartOfImage = 0xD8;
    private const byte EndOfImage = 0xD9;
    private const byte StartOfScan = 0xDA;
    private const byte QuantisationTables = 0xDB;

    /// <summary>Where in its block each of a table's values belongs (ITU-T T.81, figure A.6): along the diagonals, to and fro.</summary>
    private static readonly int[] ZigZag =
    [
        .. Enumerable.Range(0, 64).OrderBy(place => (place / 8) + (place % 8)).ThenBy(place => ((place / 8) + (place % 8)) % 2 == 0 ? place % 8 : place / 8),
    ];

    /// <summary>Null if the picture is damaged, cut short or of another kind.</summary>
    public static VideoFrame? Decode(byte[] bytes)
    {
        var isJpeg = bytes is [Marker, StartOfImage, ..];
        var steps = isJpeg ? StepsOfWholeJpeg(bytes) : null;
        if (bytes.Length == 0 || (isJpeg && steps is null))
        {
            return null;
        }

        using var data = SKData.CreateCopy(bytes);
        using var codec = SKCodec.Create(data);
        var isKnown = codec?.EncodedFormat is SKEncodedImageFormat.Jpeg or SKEncodedImageFormat.Png or SKEncodedImageFormat.Bmp;
        if (!isKnown || (long)codec!.Info.Width * codec.Info.Height > MostPixels)
        {
            return null;
        }

        // No colour space is named, so the values stay as the camera sent them.
        var isGrey = codec.Info.ColorType == SKColorType.Gray8;
        var wanted = new SKImageInfo(
            codec.Info.Width, codec.Info.Height, isGrey ? SKColorType.Gray8 : SKColorType.Rgba8888, isGrey ? SKAlphaType.Opaque : SKAlphaType.Unpremul);
        if (codec.GetPixels(wanted, out var samples) != SKCodecResult.Success)
        {
            return null;
        }

        var (pixels, fullScale) = isGrey ? (Widened(samples), byte.MaxValue) : Brightness(MemoryMarshal.Cast<byte, uint>(samples));
        return new(wanted.Width, wanted.Height, pixels, fullScale) { JpegSteps = steps };
    }

    private static ushort[] Widened(byte[] samples)
    {
        var pixels = new ushort[samples.Length];
        TensorPrimitives.ConvertTruncating<byte, ushort>(samples, pixels);
        return pixels;
    }

    /// <summary>
    /// JPEG's own luminance, which it keeps for every pixel. It keeps the colour only for every fourth, and so coarsely that a
    /// small spot's red breaks up.
    /// </summary>
    private static (ushort[] Pixels, int FullScale) Brightness(ReadOnlySpan<uint> colours)
    {
        var pixels = new ushort[colours.Length];
        var (mostExcess, brightnessThere) = (0, 0);
        for (var i = 0; i < pixels.Length; i++)
        {
            var (red, green, blue) = ((int)(colours[i] & 0xFF), (int)((colours[i] >> 8) & 0xFF), (int)((colours[i] >> 16) & 0xFF));
            var brightness = ((77 * red) + (150 * green) + (29 * blue) + 128) >> 8;
            var excess = Math.Max(red, Math.Max(green, blue)) - brightness;
            if (excess > mostExcess)
            {
                mostExcess = excess;
                brightnessThere = brightness;
            }

            pixels[i] = (ushort)brightness;
        }

        return (pixels, VideoFrame.FullScaleInColour(brightnessThere, mostExcess));
    }

    /// <summary>The first quantisation table, which is the brightness's. Null if there is none, or no end marker follows the data.</summary>
    private static int[]? StepsOfWholeJpeg(ReadOnlySpan<byte> bytes)
    {
        int[]? steps = null;
        var rest = bytes[2..];
        while (rest is [Marker, var kind, var high, var low, ..])
        {
            if (kind == StartOfScan)
            {
                return rest.IndexOf([Marker, EndOfImage]) > 0 ? steps : null;
            }

            // A marker may be padded with more of its first byte.
            var length = kind == Marker ? 1 : Math.Min(rest.Length, 2 + (high << 8) + low);
            if (kind == QuantisationTables && steps is null && length > 4)
            {
                steps = Steps(rest[4..length]);
            }

            rest = rest[length..];
        }

        return null;
    }

    private static int[]? Steps(ReadOnlySpan<byte> table)
    {
        var size = table[0] >> 4 == 0 ? 1 : 2;
        if (table.Length <= ZigZag.Length * size)
        {
            return null;
        }

        var steps = new int[ZigZag.Length];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[ZigZag[i]] = size == 1 ? table[1 + i] : (table[1 + (2 * i)] << 8) + table[2 + (2 * i)];
        }

        return steps;
    }
}
