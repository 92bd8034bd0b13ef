using System.Buffers.Binary;
using System.IO.Compression;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Documents.Images;

/// <summary>PNG with 16 bits a sample (ISO/IEC 15948, clauses 8, 9 and 11), of which StbImageSharp's safe calls keep only 8.</summary>
internal static class DeepPng
{
    private static readonly (int Left, int Top, int StepX, int StepY)[] Adam7 =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    public static bool Is(ReadOnlySpan<byte> png) => png[24] == 16;

    public static Frame Decode(ReadOnlySpan<byte> png, string source)
    {
        var frame = ImageFile.NewFrame(
            BinaryPrimitives.ReadUInt32BigEndian(png[16..]), BinaryPrimitives.ReadUInt32BigEndian(png[20..]), ushort.MaxValue, source);
        var samplesPerPixel = png[25] switch { 0 => 1, 4 => 2, 2 => 3, 6 => 4, _ => throw ImageFile.Damaged(source) };
        using var rows = new ZLibStream(Compressed(png), CompressionMode.Decompress);
        foreach (var pass in png[28] == 1 ? Adam7 : [(0, 0, 1, 1)])
        {
            ReadPass(rows, frame, samplesPerPixel, pass);
        }

        // Reading to the end makes zlib check its sum.
        return rows.ReadByte() < 0 ? frame : throw ImageFile.Damaged(source);
    }

    private static MemoryStream Compressed(ReadOnlySpan<byte> png)
    {
        var data = new MemoryStream();
        for (var chunk = png[8..]; !chunk[4..].StartsWith("IEND"u8);)
        {
            var content = chunk.Slice(8, BinaryPrimitives.ReadInt32BigEndian(chunk));
            data.Write(chunk[4..].StartsWith("IDAT"u8) ? content : []);
            chunk = chunk[(content.Length + 12)..];
        }

        data.Position = 0;
        return data;
    }

    private static void ReadPass(Stream rows, Frame frame, int samplesPerPixel, (int Left, int Top, int StepX, int StepY) pass)
    {
        // Each row has a pixel of zeros before it, for the filters to look back at.
        var count = (frame.Width - pass.Left + pass.StepX - 1) / pass.StepX;
        var size = 2 * samplesPerPixel;
        byte[] row = new byte[(count + 1) * size], above = new byte[row.Length];
        Span<ushort> samples = stackalloc ushort[samplesPerPixel];
        for (var y = pass.Top; y < frame.Height && count > 0; y += pass.StepY)
        {
            var filter = rows.ReadByte();
            rows.ReadExactly(row.AsSpan(size));
            for (var i = size; i < row.Length; i++)
            {
                row[i] += Predicted(filter, row[i - size], above[i], above[i - size]);
            }

            for (var pixel = 0; pixel < count; pixel++)
            {
                for (var sample = 0; sample < samples.Length; sample++)
                {
                    samples[sample] = BinaryPrimitives.ReadUInt16BigEndian(row.AsSpan(((pixel + 1) * size) + (2 * sample)));
                }

                frame.Pixels[(y * frame.Width) + pass.Left + (pixel * pass.StepX)] = ImageFile.Grey(samples);
            }

            (row, above) = (above, row);
        }
    }

    private static byte Predicted(int filter, byte left, byte up, byte upLeft) => filter switch
    {
        0 => 0,
        1 => left,
        2 => up,
        3 => (byte)((left + up) / 2),
        4 => Paeth(left, up, upLeft),
        _ => throw new InvalidDataException("Unknown filter."),
    };

    private static byte Paeth(byte left, byte up, byte upLeft)
    {
        var toLeft = Math.Abs(up - upLeft);
        var toUp = Math.Abs(left - upLeft);
        var toUpLeft = Math.Abs(left + up - (2 * upLeft));
        return toLeft <= toUp && toLeft <= toUpLeft ? left : toUp <= toUpLeft ? up : upLeft;
    }
}
