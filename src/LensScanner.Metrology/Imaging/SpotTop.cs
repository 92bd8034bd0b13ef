using System.Numerics.Tensors;

namespace LensScanner.Metrology.Imaging;

/// <summary>Counts the pixels of a spot that share its highest value, to tell whether its top is cut flat.</summary>
internal sealed class SpotTop(Glow guess, int fullScale)
{
    private const double CoreSigmas = 1.5;

    /// <summary>The share of a spot's area that may be at full scale, as a few hot pixels are.</summary>
    private const double ShareAtFullScale = 0.002;

    /// <summary>The share that may have one value below full scale by chance.</summary>
    private const double ShareByChance = 0.02;

    private readonly PixelBox _core = PixelBox.Around(guess, CoreSigmas);
    private int _highest;
    private int _pixelsAtHighest;

    public Glow Guess => guess;

    public void Note(Span<ushort> pixels, int firstColumn, int y)
    {
        var core = _core.PartOf(pixels, firstColumn, y);
        var peak = core.IsEmpty ? -1 : TensorPrimitives.Max<ushort>(core);
        if (peak > _highest)
        {
            _highest = peak;
            _pixelsAtHighest = 0;
        }

        if (peak == _highest)
        {
            _pixelsAtHighest += core.Count((ushort)peak);
        }
    }

    /// <summary>A top need not be cut at full scale: video stops at 235, and a 16-bit file may hold 12 bits.</summary>
    public bool IsFlat(Glow glow)
    {
        var share = _pixelsAtHighest / (2 * Math.PI * Math.Sqrt(glow.Determinant));
        if (_highest >= fullScale)
        {
            return _pixelsAtHighest > 1 && share > ShareAtFullScale;
        }

        // Rounding alone flattens a share of about 1 / peak.
        return _pixelsAtHighest > 4 && share > ShareByChance + (3 / glow.Peak);
    }
}
