using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;
using StbImageSharp;

namespace LensScanner.Documents.Images;

/// <summary>Reads PGM, PNG, TIFF, BMP and JPEG pictures, known by their content and not their name, with all their bits.</summary>
internal static class ImageFile
{
    public const int MostPixels = 50_000_000;
    private const int MostBytes = 320 << 20;
    private const int LongestSide = 32_768;

    /// <param name="path">A file, or "-" for standard input.</param>
    public static Frame Read(string path) => Decode(ReadBytes(path), InputFile.NameOf(path));

    public static byte[] ReadBytes(string path) => InputFile.Read(path, MostBytes).ToArray();

    public static bool IsJpeg(byte[] bytes) => bytes is [0xFF, 0xD8, ..];

    public static Frame Decode(byte[] bytes, string source)
    {
        try
        {
            return bytes switch
            {
                [(byte)'P', (byte)'2' or (byte)'3' or (byte)'5' or (byte)'6', ..] => Pgm.Decode(bytes, source),
                [0x89, (byte)'P', (byte)'N', (byte)'G', ..] =>
                    DeepPng.Is(bytes) ? DeepPng.Decode(bytes, source) : DecodeEightBits(bytes, source),
                _ when IsJpeg(bytes) => IsWholeJpeg(bytes) ? DecodeEightBits(bytes, source) : throw Damaged(source),
                [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] => TiffImage.Decode(bytes, source),
                [(byte)'B', (byte)'M', ..] => IsWholeBmp(bytes) ? DecodeEightBits(bytes, source) : throw Damaged(source),
                [] => throw new BadInputException($"{source} is empty."),
                _ => throw new BadInputException($"{source} is not a PGM, PNG, TIFF, BMP or JPEG picture."),
            };
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // The decoders have no one exception for a damaged file.
            throw Damaged(source, error);
        }
    }

    internal static BadInputException Damaged(string source, Exception? cause = null) => new($"{source} is damaged or cut short.", cause);

    /// <summary>A black frame of the size that a header states, if that is within the limit.</summary>
    internal static Frame NewFrame(long width, long height, int fullScale, string source) =>
        width <= 0 || height <= 0 ? throw Damaged(source)
        : width > LongestSide || height > LongestSide || width * height > MostPixels
            ? throw new BadInputException(
                $"{source} is {width} × {height} pixels, past the limit of {MostPixels / 1_000_000} million, or {LongestSide} a side.")
            : new Frame((int)width, (int)height, new ushort[width * height], fullScale);

    /// <summary>
    /// A pixel's grey is its brightest colour, with no regard to alpha. A laser lights one colour, and a mix would dim the spot
    /// and hide its saturation.
    /// </summary>
    internal static ushort Grey(ReadOnlySpan<ushort> samples) =>
        samples.Length < 3 ? samples[0] : Math.Max(samples[0], Math.Max(samples[1], samples[2]));

    // The decoder would fill in what is missing. Coded data holds no marker, so an end marker must follow the first scan.
    private static bool IsWholeJpeg(ReadOnlySpan<byte> bytes)
    {
        var at = 2;
        while (bytes[at + 1] != 0xDA)
        {
            at += bytes[at + 1] == 0xFF ? 1 : 2 + (bytes[at + 2] << 8) + bytes[at + 3];
        }

        return bytes[at..].IndexOf([(byte)0xFF, (byte)0xD9]) > 0;
    }

    // The decoder would fill in missing rows too. Each is padded to four bytes.
    private static bool IsWholeBmp(byte[] bytes)
    {
        var (start, width, height) = (BitConverter.ToUInt32(bytes, 10), BitConverter.ToInt32(bytes, 18), BitConverter.ToInt32(bytes, 22));
        var rowBytes = (((long)width * BitConverter.ToUInt16(bytes, 28)) + 31) / 32 * 4;
        return bytes.Length >= start + (rowBytes * Math.Abs((long)height));
    }

    private static Frame DecodeEightBits(byte[] bytes, string source)
    {
        using var stream = new MemoryStream(bytes);
        var info = ImageInfo.FromStream(stream) ?? throw Damaged(source);
        var frame = NewFrame(info.Width, Math.Abs((long)info.Height), byte.MaxValue, source);
        var colours = ImageResult.FromMemory(bytes, ColorComponents.RedGreenBlue).Data;
        for (var i = 0; i < frame.Pixels.Length; i++)
        {
            frame.Pixels[i] = Grey([colours[3 * i], colours[(3 * i) + 1], colours[(3 * i) + 2]]);
        }

        return frame;
    }
}
