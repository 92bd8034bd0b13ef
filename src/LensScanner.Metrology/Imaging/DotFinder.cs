using System.Numerics;

namespace LensScanner.Metrology.Imaging;

/// <param name="Centre">x + iy, in pixels.</param>
/// <param name="Spread">Two steps, in pixels, whose outer products add up to the covariance of the dot's pixels.</param>
internal readonly record struct Dot(Complex Centre, int Area, (Complex First, Complex Second) Spread);

/// <summary>Finds dark elliptical dots on light paper, however unevenly it is lit.</summary>
internal static class DotFinder
{
    private const int SmallestArea = 12;
    private const int Margin = 3;

    public static List<Dot> Find(Frame frame)
    {
        var isDark = DarkPixels(frame);
        var dots = new List<Dot>();
        var blob = new List<int>();
        for (var start = 0; start < isDark.Length; start++)
        {
            if (isDark[start])
            {
                TakeBlob(isDark, frame.Width, start, blob);
                if (blob.Count >= SmallestArea && SpreadOfEllipse(blob, frame.Width) is { } spread && CentreOf(blob, frame) is { } centre)
                {
                    dots.Add(new Dot(centre, blob.Count, spread));
                }
            }
        }

        return dots;
    }

    // Dark is under 70 % of the mean of the tiles around, which is mostly paper.
    private static bool[] DarkPixels(Frame frame)
    {
        var tile = Math.Max(8, Math.Max(frame.Width, frame.Height) / 24);
        var (columns, rows) = (((frame.Width - 1) / tile) + 1, ((frame.Height - 1) / tile) + 1);
        var around = new (double Sum, double Count)[rows, columns];
        for (var y = 0; y < frame.Height; y++)
        {
            for (var column = 0; column < columns; column++)
            {
                var pixels = frame.Row(y)[(column * tile)..Math.Min(frame.Width, (column + 1) * tile)];
                var sum = 0.0;
                foreach (var pixel in pixels)
                {
                    sum += pixel;
                }

                for (var r = Math.Max(0, (y / tile) - 1); r <= Math.Min(rows - 1, (y / tile) + 1); r++)
                {
                    for (var c = Math.Max(0, column - 1); c <= Math.Min(columns - 1, column + 1); c++)
                    {
                        around[r, c] = (around[r, c].Sum + sum, around[r, c].Count + pixels.Length);
                    }
                }
            }
        }

        var isDark = new bool[frame.Pixels.Length];
        for (var i = 0; i < isDark.Length; i++)
        {
            var (sum, count) = around[i / frame.Width / tile, i % frame.Width / tile];
            isDark[i] = frame.Pixels[i] * count < 0.7 * sum;
        }

        return isDark;
    }

    private static void TakeBlob(bool[] isDark, int width, int start, List<int> blob)
    {
        blob.Clear();
        Take(start);
        for (var next = 0; next < blob.Count; next++)
        {
            var at = blob[next];
            Take(at % width > 0 ? at - 1 : at);
            Take(at % width < width - 1 ? at + 1 : at);
            Take(at - width);
            Take(at + width);
        }

        void Take(int at)
        {
            if (at >= 0 && at < isDark.Length && isDark[at])
            {
                isDark[at] = false;
                blob.Add(at);
            }
        }
    }

    // A filled ellipse has an area of 4π√(det of its covariance), and any other shape has less.
    private static (Complex, Complex)? SpreadOfEllipse(List<int> blob, int width)
    {
        var (meanX, meanY) = (blob.Average(at => at % width), blob.Average(at => at / width));
        var xx = blob.Average(at => Math.Pow((at % width) - meanX, 2)) + (1.0 / 12);
        var yy = blob.Average(at => Math.Pow((at / width) - meanY, 2)) + (1.0 / 12);
        var xy = blob.Average(at => ((at % width) - meanX) * ((at / width) - meanY));
        var root = Math.Sqrt((xx * yy) - (xy * xy));
        return blob.Count > 0.85 * 4 * Math.PI * root && xx + yy < 3.5 * root
            ? (new Complex(xx, xy) / Math.Sqrt(xx), new Complex(0, root) / Math.Sqrt(xx))
            : null;
    }

    // Each pixel counts by how far it lies from paper toward ink, so the grey edge places the dot to a small part of a pixel.
    private static Complex? CentreOf(List<int> blob, Frame frame)
    {
        var (left, right) = (blob.Min(at => at % frame.Width) - Margin, blob.Max(at => at % frame.Width) + Margin);
        var (top, bottom) = ((blob.Min() / frame.Width) - Margin, (blob.Max() / frame.Width) + Margin);
        if (left < 0 || top < 0 || right >= frame.Width || bottom >= frame.Height)
        {
            return null;
        }

        var rim = Enumerable.Range(left, right - left + 1).SelectMany(x => new[] { frame.Row(top)[x], frame.Row(bottom)[x] }).Order().ToList();
        double paper = rim[rim.Count / 2], ink = blob.Select(at => frame.Pixels[at]).Order().ElementAt(blob.Count / 4);
        var (sum, total) = (Complex.Zero, 0.0);
        for (var y = top; y <= bottom; y++)
        {
            for (var x = left; x <= right; x++)
            {
                // Clamping leaves out the noise of plain paper and plain ink.
                var weight = Math.Clamp((paper - frame.Row(y)[x]) / (paper - ink), 0.12, 0.88) - 0.12;
                (sum, total) = (sum + (weight * new Complex(x, y)), total + weight);
            }
        }

        return paper > ink && total > 0 ? sum / total : null;
    }
}
