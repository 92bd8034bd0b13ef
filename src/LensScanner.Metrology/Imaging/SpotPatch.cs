using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// The pixels around a spot, rid of hot pixels and averaged in square bins. Bins much smaller than the spot lose nothing of
/// its position, and leave about a thousand numbers to fit whatever its size.
/// </summary>
internal sealed class SpotPatch
{
    private const double BinsPerSigma = 2.5;
    private const int MostBins = 4096;

    private readonly Frame _frame;
    private readonly double _background;
    private readonly double _noise;
    private readonly int _left;
    private readonly int _top;
    private int _highest;
    private int _pixelsAtHighest;

    /// <param name="reach">How far the patch goes to each side, in the guess's standard deviations.</param>
    public SpotPatch(Frame frame, Glow guess, double background, double noise, double reach = 4)
    {
        (_frame, Guess, _background, _noise) = (frame, guess, background, noise);
        (_left, var width) = Extent(guess.X, reach * guess.SigmaX, frame.Width);
        (_top, var height) = Extent(guess.Y, reach * guess.SigmaY, frame.Height);
        var bin = Math.Max(guess.MinorSigma / BinsPerSigma, Math.Sqrt((double)width * height / MostBins));
        Bin = Math.Max(1, Math.Min((int)bin, Math.Min(width, height) / 6));
        (Columns, Rows) = (width / Bin, height / Bin);
        (X, Y, Light) = (new double[Columns * Rows], new double[Columns * Rows], new double[Columns * Rows]);
        Fill(new HotPixelFilter(guess.MinorSigma, background, noise));
    }

    public Glow Guess { get; }

    /// <summary>The side of a bin, in pixels.</summary>
    public int Bin { get; }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>Each bin's centre in the frame, row by row.</summary>
    public double[] X { get; }

    public double[] Y { get; }

    /// <summary>Each bin's mean above the rough background.</summary>
    public double[] Light { get; }

    /// <summary>A patch with room for the whole of a ghost that shows at this one's rim.</summary>
    public SpotPatch Widened() => new(_frame, Guess, _background, _noise, reach: 9);

    /// <summary>
    /// Whether the spot's top is cut flat. That need not be at full scale: video stops at 235, and a 16-bit file may hold 12 bits.
    /// </summary>
    public bool IsSaturated(Glow glow)
    {
        var share = _pixelsAtHighest / (2 * Math.PI * Math.Sqrt(glow.Determinant));

        // Rounding alone flattens a share of about 1 / peak.
        return _highest >= _frame.FullScale ? _pixelsAtHighest > 1 && share > 0.002 : _pixelsAtHighest > 4 && share > 0.02 + (3 / glow.Peak);
    }

    // The outermost pixels have no neighbours to be judged by, and are left out.
    private static (int Start, int Length) Extent(double centre, double reach, int size)
    {
        var start = (int)Math.Clamp(centre - reach - 3, 1, size - 7);
        return (start, (int)Math.Clamp(centre + reach + 5, start + 6, size - 1) - start);
    }

    private void Fill(HotPixelFilter filter)
    {
        var width = Columns * Bin;
        var cleaned = new Vector<ushort>[(width + Vector<ushort>.Count - 1) / Vector<ushort>.Count];
        var sums = new Vector<uint>[2 * cleaned.Length];
        for (var row = 0; row < Rows; row++)
        {
            Array.Clear(sums);
            for (var y = _top + (row * Bin); y < _top + ((row + 1) * Bin); y++)
            {
                filter.Clean(_frame, _left, y, cleaned);
                for (var i = 0; i < cleaned.Length; i++)
                {
                    Vector.Widen(cleaned[i], out var first, out var second);
                    sums[2 * i] += first;
                    sums[(2 * i) + 1] += second;
                }

                if (Math.Abs(y - Guess.Y) <= 1.5 * Guess.SigmaY)
                {
                    NoteHighest(MemoryMarshal.Cast<Vector<ushort>, ushort>(cleaned.AsSpan())[..width]);
                }
            }

            var columnSums = MemoryMarshal.Cast<Vector<uint>, uint>(sums.AsSpan());
            for (var column = 0; column < Columns; column++)
            {
                var sum = 0L;
                foreach (var part in columnSums.Slice(column * Bin, Bin))
                {
                    sum += part;
                }

                var index = (row * Columns) + column;
                (X[index], Y[index]) = (_left + (column * Bin) + ((Bin - 1) / 2.0), _top + (row * Bin) + ((Bin - 1) / 2.0));
                Light[index] = ((double)sum / (Bin * Bin)) - _background;
            }
        }
    }

    private void NoteHighest(ReadOnlySpan<ushort> row)
    {
        var start = (int)Math.Clamp(Guess.X - (1.5 * Guess.SigmaX) - _left, 0, row.Length - 1);
        var core = row[start..(int)Math.Clamp(Guess.X + (1.5 * Guess.SigmaX) + 1 - _left, start + 1, row.Length)];
        if (TensorPrimitives.Max(core) is var peak && peak >= _highest)
        {
            (_highest, _pixelsAtHighest) = (peak, core.Count(peak) + (peak == _highest ? _pixelsAtHighest : 0));
        }
    }
}
