using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace LensScanner.Documents.Images;

/// <summary>Gives one sample of a row that the library has decoded.</summary>
internal delegate float SampleReader(ReadOnlySpan<byte> row, int index);

/// <summary>The kinds of number that a TIFF may hold, and how they become counts.</summary>
internal static class TiffSamples
{
    /// <summary>Where the highest of scaled values is put: short of full scale, where it would pass for saturation.</summary>
    private const double ScaledHighest = 60_000;

    /// <summary>Null for a kind that cannot be read. The library has put whole words in this computer's byte order.</summary>
    public static SampleReader? ReaderFor(SampleFormat format, int bits) => (format == SampleFormat.VOID ? SampleFormat.UINT : format, bits) switch
    {
        (SampleFormat.UINT, 8) => (row, index) => row[index],
        (SampleFormat.UINT, > 8 and < 16) => (row, index) => Packed(row, index, bits),
        (SampleFormat.UINT, 16) => (row, index) => MemoryMarshal.Cast<byte, ushort>(row)[index],
        (SampleFormat.UINT, 32) => (row, index) => MemoryMarshal.Cast<byte, uint>(row)[index],
        (SampleFormat.INT, 8) => (row, index) => (sbyte)row[index],
        (SampleFormat.INT, 16) => (row, index) => MemoryMarshal.Cast<byte, short>(row)[index],
        (SampleFormat.INT, 32) => (row, index) => MemoryMarshal.Cast<byte, int>(row)[index],
        (SampleFormat.IEEEFP, 32) => (row, index) => MemoryMarshal.Cast<byte, float>(row)[index],
        (SampleFormat.IEEEFP, 64) => (row, index) => (float)MemoryMarshal.Cast<byte, double>(row)[index],
        _ => null,
    };

    /// <summary>Whole numbers that fit are kept. Others are shifted and scaled to fit, and what is not a finite number counts as the darkest.</summary>
    public static void ToCounts(float[] values, ushort[] counts)
    {
        var lowest = 0.0;
        var highest = 0.0;
        var areWhole = true;
        foreach (var value in values.Where(float.IsFinite))
        {
            lowest = Math.Min(lowest, value);
            highest = Math.Max(highest, value);
            areWhole &= float.IsInteger(value);
        }

        var scale = areWhole && highest - lowest <= ushort.MaxValue ? 1 : ScaledHighest / (highest - lowest);
        for (var i = 0; i < values.Length; i++)
        {
            counts[i] = float.IsFinite(values[i]) ? (ushort)Math.Round(scale * (values[i] - lowest)) : (ushort)0;
        }
    }

    // Packed samples follow one another with their highest bit first, whatever the file's byte order.
    private static int Packed(ReadOnlySpan<byte> row, int index, int bits)
    {
        var value = 0;
        for (var bit = index * bits; bit < (index + 1) * bits; bit++)
        {
            value = (value << 1) | ((row[bit / 8] >> (7 - (bit % 8))) & 1);
        }

        return value;
    }
}
