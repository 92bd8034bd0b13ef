using System.Numerics;
using System.Runtime.InteropServices;

namespace LensScanner.Metrology.Imaging;

/// <summary>What lies around a spot in a frame.</summary>
/// <param name="Background">Its rough level, in counts.</param>
/// <param name="Noise">The standard deviation of a dark pixel.</param>
internal sealed record Surroundings(Frame Frame, double Background, double Noise)
{
    /// <summary>Other spots, whose fitted light is taken away.</summary>
    public IReadOnlyList<Glow> Subtracted { get; init; } = [];

    /// <summary>Other spots that are saturated, or too small for this one's bins. Their pixels are left out.</summary>
    public IReadOnlyList<Glow> Masked { get; init; } = [];
}

/// <summary>
/// The pixels around one spot or two, rid of hot pixels and clusters, and averaged in square bins. Bins much smaller than the spot lose nothing of
/// its position, and leave about a thousand numbers to fit whatever its size.
/// </summary>
internal sealed class SpotPatch
{
    private const double BinsPerSigma = 2.5;
    private const int MostBins = 4096;

    /// <summary>How far the patch goes to each side of a glow, in standard deviations. The last one shows the background.</summary>
    private const double Reach = 4;

    private readonly int _left;
    private readonly int _top;
    private readonly PixelBox[] _masks;
    private readonly SpotTop[] _tops;

    public SpotPatch(Surroundings surroundings, params Glow[] guesses)
        : this(surroundings, guesses, BinsPerSigma)
    {
    }

    private SpotPatch(Surroundings surroundings, Glow[] guesses, double binsPerSigma)
    {
        Surroundings = surroundings;
        Guess = guesses[0];
        var frame = surroundings.Frame;
        var box = guesses.Select(guess => PixelBox.Around(guess, Reach)).Aggregate((one, other) => one.Union(other));
        (_left, var width) = Extent(box.Left, box.Right, frame.Width);
        (_top, var height) = Extent(box.Top, box.Bottom, frame.Height);
        var narrowest = guesses.Min(guess => guess.MinorSigma);
        var bin = Math.Max(narrowest / binsPerSigma, Math.Sqrt((double)width * height / MostBins));
        Bin = Math.Max(1, Math.Min((int)bin, Math.Min(width, height) / 6));
        Columns = width / Bin;
        Rows = height / Bin;
        X = new double[Columns * Rows];
        Y = new double[Columns * Rows];
        Light = new double[Columns * Rows];
        IsMasked = new bool[Columns * Rows];
        var hotClusters = HotClusters.Within(frame, new(_left, _left + width, _top, _top + height), surroundings.Noise);
        _masks = [.. surroundings.Masked.Select(glow => PixelBox.Covering(glow, surroundings.Noise)), .. hotClusters];
        _tops = Array.ConvertAll(guesses, guess => new SpotTop(guess, frame.FullScale));
        Fill(new HotPixelFilter(narrowest, surroundings.Background, surroundings.Noise));
        TakeOutNeighbours();
    }

    public Surroundings Surroundings { get; }

    public Glow Guess { get; }

    /// <summary>The side of a bin, in pixels.</summary>
    public int Bin { get; }

    /// <summary>The variance that binning adds to a spot (Sheppard's correction).</summary>
    public double BinVariance => ((Bin * Bin) - 1) / 12.0;

    /// <summary>The standard deviation of a dark bin.</summary>
    public double BinNoise => Surroundings.Noise / Bin;

    public bool HasMasks => _masks.Length > 0;

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>Each bin's centre in the frame, row by row.</summary>
    public double[] X { get; }

    public double[] Y { get; }

    /// <summary>Each bin's mean above the rough background.</summary>
    public double[] Light { get; }

    public bool[] IsMasked { get; }

    /// <summary>A patch with as many bins as are allowed, which keeps fringes that are much finer than the spot.</summary>
    public static SpotPatch Fine(Surroundings surroundings, Glow guess) => new(surroundings, [guess], binsPerSigma: double.PositiveInfinity);

    public bool IsSaturated(Glow glow) => _tops.MinBy(top => glow.SigmasTo(top.Guess.X, top.Guess.Y))!.IsFlat(glow);

    // The outermost pixels have no neighbours to be judged by, and are left out.
    private static (int Start, int Length) Extent(double from, double to, int size)
    {
        var start = (int)Math.Clamp(from - 3, 1, size - 7);
        return (start, (int)Math.Clamp(to + 5, start + 6, size - 1) - start);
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
                filter.Clean(Surroundings.Frame, _left, y, cleaned);
                for (var i = 0; i < cleaned.Length; i++)
                {
                    Vector.Widen(cleaned[i], out var first, out var second);
                    sums[2 * i] += first;
                    sums[(2 * i) + 1] += second;
                }

                NoteTops(MemoryMarshal.Cast<Vector<ushort>, ushort>(cleaned.AsSpan())[..width], y);
            }

            FillRow(row, MemoryMarshal.Cast<Vector<uint>, uint>(sums.AsSpan()));
        }
    }

    private void FillRow(int row, ReadOnlySpan<uint> columnSums)
    {
        for (var column = 0; column < Columns; column++)
        {
            var sum = 0L;
            foreach (var part in columnSums.Slice(column * Bin, Bin))
            {
                sum += part;
            }

            var index = (row * Columns) + column;
            X[index] = _left + (column * Bin) + ((Bin - 1) / 2.0);
            Y[index] = _top + (row * Bin) + ((Bin - 1) / 2.0);
            Light[index] = ((double)sum / (Bin * Bin)) - Surroundings.Background;
        }
    }

    private void NoteTops(Span<ushort> pixels, int y)
    {
        foreach (var mask in _masks)
        {
            mask.PartOf(pixels, _left, y).Clear();
        }

        foreach (var top in _tops)
        {
            top.Note(pixels, _left, y);
        }
    }

    private void TakeOutNeighbours()
    {
        foreach (var glow in Surroundings.Subtracted)
        {
            var binned = glow.Blurred(BinVariance);
            for (var i = 0; i < Light.Length; i++)
            {
                Light[i] -= binned.At(X[i], Y[i]);
            }
        }

        foreach (var mask in _masks)
        {
            for (var i = 0; i < Light.Length; i++)
            {
                IsMasked[i] |= mask.Contains(X[i], Y[i], margin: Bin / 2.0);
                Light[i] = IsMasked[i] ? 0 : Light[i];
            }
        }
    }
}
