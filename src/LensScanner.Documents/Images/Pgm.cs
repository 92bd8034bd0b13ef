using System.Buffers.Text;
using System.Text;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Documents.Images;

/// <summary>Netpbm's grey and colour maps, plain and raw. A sample over 255 takes two bytes, the high one first.</summary>
internal static class Pgm
{
    public static Frame Decode(ReadOnlySpan<byte> bytes, string source)
    {
        var isPlain = bytes[1] is (byte)'2' or (byte)'3';
        var colours = bytes[1] is (byte)'3' or (byte)'6' ? 3 : 1;
        var at = 2;
        var width = Number(bytes, ref at);
        var height = Number(bytes, ref at);
        var fullScale = checked((ushort)Number(bytes, ref at));
        var frame = ImageFile.NewFrame(width, height, fullScale, source);

        // One blank ends the header. Written on Windows it may be CR LF, which only the length of the file can tell.
        var size = fullScale > byte.MaxValue ? 2 : 1;
        at += !isPlain && bytes[at..].StartsWith("\r\n"u8) && bytes.Length - at - 2 >= frame.Pixels.Length * colours * size ? 2 : 1;
        Span<ushort> samples = stackalloc ushort[colours];
        for (var i = 0; i < frame.Pixels.Length; i++)
        {
            for (var colour = 0; colour < colours; colour++)
            {
                samples[colour] =
                    checked((ushort)(isPlain ? Number(bytes, ref at) : size == 1 ? bytes[at++] : (bytes[at++] << 8) | bytes[at++]));
            }

            frame.Pixels[i] = ImageFile.Grey(samples) is var grey && grey <= fullScale && fullScale > 0 ? grey : throw ImageFile.Damaged(source);
        }

        return frame;
    }

    public static byte[] Encode(Frame frame, string comment)
    {
        var header = FormattableString.Invariant($"P5\n# {comment.ReplaceLineEndings(" ")}\n{frame.Width} {frame.Height}\n{frame.FullScale}\n");
        var samples = frame.FullScale > byte.MaxValue
            ? frame.Pixels.SelectMany(pixel => new[] { (byte)(pixel >> 8), (byte)pixel })
            : frame.Pixels.Select(pixel => (byte)pixel);
        return [.. Encoding.UTF8.GetBytes(header), .. samples];
    }

    private static long Number(ReadOnlySpan<byte> bytes, ref int at)
    {
        while (bytes[at] is <= (byte)' ' or (byte)'#')
        {
            at += bytes[at] == '#' && bytes[at..].IndexOfAny((byte)'\n', (byte)'\r') is > 0 and var comment ? comment : 1;
        }

        at += Utf8Parser.TryParse(bytes[at..], out long value, out var length) ? length : throw new FormatException("Not a number.");
        return value;
    }
}
