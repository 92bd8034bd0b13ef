using System.Numerics;
using System.Runtime.CompilerServices;

namespace LensScanner.Metrology.Imaging;

/// <summary>Replaces a pixel by the mean of two neighbours where it stands farther above them than noise and the spot's curve allow.</summary>
/// <param name="sigma">The spot's narrowest standard deviation, in pixels.</param>
internal readonly struct HotPixelFilter(double sigma, double background, double noise)
{
    private const double NarrowSigma = 2.2;

    private readonly Vector<ushort> _floor = new((ushort)Math.Clamp(background, 0, ushort.MaxValue));
    private readonly Vector<ushort> _margin = new((ushort)Math.Clamp(6 * noise, 3, ushort.MaxValue));

    // Speckle lifts a true pixel to twice its neighbours' light, and the curve of a narrow spot to three times.
    private readonly bool _isNarrow = sigma < NarrowSigma;

    /// <summary>Fills the vectors with pixels from (x, y) on. The row must not be the first or the last, nor x the first column.</summary>
    public void Clean(Frame frame, int x, int y, Span<Vector<ushort>> cleaned)
    {
        var (pixels, stride) = (frame.Pixels, frame.Width);
        for (int i = 0, at = (y * stride) + x; i < cleaned.Length; i++, at += Vector<ushort>.Count)
        {
            // The lower of the two means, so that a hot neighbour cannot vouch for a hot pixel.
            var expected = Vector.Min(
                Mean(Load(pixels, at - 1), Load(pixels, at + 1)), Mean(Load(pixels, at - stride), Load(pixels, at + stride)));
            var light = Vector.SubtractSaturate(expected, _floor);
            var allowance = _isNarrow ? Vector.AddSaturate(light, light) : light;
            var limit = Vector.AddSaturate(Vector.AddSaturate(expected, _margin), allowance);
            var pixel = Load(pixels, at);
            cleaned[i] = Vector.ConditionalSelect(Vector.GreaterThan(pixel, limit), expected, pixel);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Mean(Vector<ushort> a, Vector<ushort> b) => (a | b) - ((a ^ b) >> 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Load(ushort[] pixels, int at) =>
        at <= pixels.Length - Vector<ushort>.Count ? new Vector<ushort>(pixels, at) : LoadPastEnd(pixels, at);

    private static Vector<ushort> LoadPastEnd(ushort[] pixels, int at)
    {
        Span<ushort> padded = stackalloc ushort[Vector<ushort>.Count];
        pixels.AsSpan(Math.Min(at, pixels.Length)).CopyTo(padded);
        return new Vector<ushort>(padded);
    }
}
