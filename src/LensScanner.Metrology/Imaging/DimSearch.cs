using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// Looks for a small spot that is too dim for the <see cref="CoarseView"/>. It sums the light in windows of 8 × 8 pixels, and compares
/// each with four windows around it, so that uneven room light cancels.
/// </summary>
internal static class DimSearch
{
    /// <summary>A window is 2 × 2 cells of this many pixels each way.</summary>
    private const int Cell = 4;
    private const int WindowPixels = 4 * Cell * Cell;

    /// <summary>How many cells away the four windows are.</summary>
    private const int Distance = 3;

    /// <summary>In standard deviations. Noise reaches 4.5 somewhere in a large frame.</summary>
    private const double LeastScore = 5;

    /// <summary>The σ, in pixels, of the spot that a window suits best.</summary>
    private const double Sigma = 2.5;

    /// <summary>A first guess at the spot. Null if no window stands clear of the noise.</summary>
    public static Glow? Guess(Frame frame, double noise)
    {
        // The outermost pixels have no neighbours to be judged by, and are left out.
        var columns = (frame.Width - 2) / Cell;
        var rows = (frame.Height - 2) / Cell;
        if (Math.Min(columns, rows) <= 2 * Distance)
        {
            return null;
        }

        var windows = WindowSums(frame, columns, rows, noise);

        var leastExcess = LeastScore * Math.Max(noise, 1) * Math.Sqrt(WindowPixels * (1 + (1.0 / 4)));
        Glow? best = null;
        for (var row = 0; row < rows - 1; row++)
        {
            var above = Reflected(row, -Distance, rows - 1) * columns;
            var below = Reflected(row, Distance, rows - 1) * columns;
            var here = row * columns;
            for (var column = 0; column < columns - 1; column++)
            {
                var around = windows[above + column] + windows[below + column]
                    + windows[here + Reflected(column, -Distance, columns - 1)] + windows[here + Reflected(column, Distance, columns - 1)];
                var excess = windows[here + column] - (around / 4);
                if (excess > leastExcess && GlowAt(column, row, excess) is var glow && HotClusters.Within(frame, PixelBox.Around(glow, sigmas: 2), noise).Count == 0)
                {
                    leastExcess = excess;
                    best = glow;
                }
            }
        }

        return best;
    }

    private static Glow GlowAt(int column, int row, double light) =>
        new(light / (Math.Tau * Sigma * Sigma), (Cell * (column + 1)) + 0.5, (Cell * (row + 1)) + 0.5, Sigma * Sigma, Sigma * Sigma, 0);

    private static int Reflected(int place, int step, int count) => (uint)(place + step) < count ? place + step : place - step;

    /// <summary>The light in each window, in the place of its upper left cell.</summary>
    private static float[] WindowSums(Frame frame, int columns, int rows, double noise)
    {
        // With all light counted as background, the filter allows a pixel no more than the noise above its neighbours.
        var filter = new HotPixelFilter(Sigma, background: ushort.MaxValue, noise);
        var cleaned = new Vector<ushort>[((columns * Cell) + Vector<ushort>.Count - 1) / Vector<ushort>.Count];
        var line = new float[columns * Cell];
        var columnSums = new float[line.Length];
        var sums = new float[columns * rows];
        for (var row = 0; row < rows; row++)
        {
            Array.Clear(columnSums);
            for (var y = row * Cell; y < (row + 1) * Cell; y++)
            {
                filter.Clean(frame, 1, y + 1, cleaned);
                TensorPrimitives.ConvertChecked<ushort, float>(MemoryMarshal.Cast<Vector<ushort>, ushort>(cleaned.AsSpan())[..line.Length], line);
                TensorPrimitives.Add(columnSums, line, columnSums);
            }

            var cells = sums.AsSpan(row * columns, columns);
            for (var column = 0; column < columns - 1; column++)
            {
                cells[column] = Vector4.Sum(new Vector4(columnSums.AsSpan(column * Cell)) + new Vector4(columnSums.AsSpan((column + 1) * Cell)));
            }

            if (row > 0)
            {
                var above = sums.AsSpan((row - 1) * columns, columns);
                TensorPrimitives.Add(above, cells, above);
            }
        }

        return sums;
    }
}
