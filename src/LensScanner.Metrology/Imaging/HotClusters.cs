using System.Numerics;
using System.Runtime.CompilerServices;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// Finds groups of hot pixels, which <see cref="HotPixelFilter"/> cannot, since they are each other's neighbours. Light that has come
/// through a lens fades over several pixels, while a defect ends in one step on every side.
/// </summary>
internal static class HotClusters
{
    /// <summary>The most pixels across a cluster, or two that touch.</summary>
    private const int LongestSide = 6;

    private const double LeastStepOverNoise = 8;

    /// <summary>The step at the edge, over the mean fall in the next pixel. A spot of σ = 0.8 pixel gives 3.8 at most.</summary>
    private const double LeastSharpness = 6;

    /// <summary>The step at the edge, over the largest change in the next pixel. Speckle is rougher than that.</summary>
    private const int LeastStepOverRoughness = 2;

    /// <summary>A cluster's height, over the step at its edge. The foot of a small spot ends as sharply, but is much lower than its top.</summary>
    private const int MostHeightOverStep = 4;

    private static readonly (int X, int Y)[] Directions = [(1, 0), (-1, 0), (0, 1), (0, -1)];

    /// <summary>The clusters that meet a part of a frame.</summary>
    public static List<PixelBox> Within(Frame frame, PixelBox box, double noise)
    {
        var clusters = new List<PixelBox>();
        var leastStep = (ushort)Math.Min(LeastStepOverNoise * Math.Max(noise, 1), ushort.MaxValue);
        var leastSteps = new Vector<ushort>(leastStep);
        var left = (int)Math.Max(0, box.Left - LongestSide);
        var right = (int)Math.Min(frame.Width - 1, box.Right + 1);
        var lastStart = frame.Width - 1 - Vector<ushort>.Count;

        // A cluster is at least two pixels high, so every second row meets it.
        for (var y = (int)Math.Max(0, box.Top - 1); y < Math.Min(frame.Height, box.Bottom + 1); y += 2)
        {
            var row = frame.Row(y);
            for (var start = left; start < right; start += Vector<ushort>.Count)
            {
                var isAtEdge = start == 0 || start > lastStart;
                if (isAtEdge || HasStep(row[(start - 1)..], leastSteps))
                {
                    for (var x = start; x < Math.Min(start + Vector<ushort>.Count, right); x++)
                    {
                        AddCluster(frame, x, y, leastStep, clusters);
                    }
                }
            }
        }

        return clusters.FindAll(box.Meets);
    }

    /// <summary>Whether any two neighbours both stand a step above the pixel before them. It only spares most pixels the full test.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasStep(ReadOnlySpan<ushort> pixels, Vector<ushort> leastSteps)
    {
        var pair = Vector.Min(new Vector<ushort>(pixels[1..]), new Vector<ushort>(pixels[2..]));
        return Vector.GreaterThanAny(Vector.SubtractSaturate(pair, new Vector<ushort>(pixels)), leastSteps);
    }

    private static void AddCluster(Frame frame, int x, int y, int leastStep, List<PixelBox> clusters)
    {
        // At the frame's left edge, the pixel to compare with is the first beyond the widest cluster.
        var row = frame.Row(y);
        var outside = row[x > 0 ? x - 1 : LongestSide];
        var step = Math.Min(row[x], row[x + 1]) - outside;
        var isEdge = step > leastStep && (x < 2 || step > LeastStepOverRoughness * Math.Abs(outside - row[x - 2]));
        if (isEdge && EndsWithin(row[x..], outside + (step / 2)) && Outline(frame, x, y, outside + (step / 2), leastStep) is { } box && !clusters.Contains(box))
        {
            clusters.Add(box);
        }
    }

    /// <summary>Whether a row falls back to a level as soon as a cluster does, which the flank of a spot does not.</summary>
    private static bool EndsWithin(ReadOnlySpan<ushort> row, int level) =>
        row.Length <= LongestSide || row[..(LongestSide + 1)].ContainsAnyInRange((ushort)0, (ushort)level);

    /// <summary>The nearest pixel within the frame.</summary>
    private static int At(Frame frame, int x, int y) => frame.Row(Math.Clamp(y, 0, frame.Height - 1))[Math.Clamp(x, 0, frame.Width - 1)];

    /// <summary>The box around the pixels above a level that join a given one. Null unless they are a cluster.</summary>
    private static PixelBox? Outline(Frame frame, int firstX, int firstY, int level, int leastStep)
    {
        List<(int X, int Y)> members = [(firstX, firstY)];
        var falls = new List<int>();
        var smallestStep = int.MaxValue;
        for (var i = 0; i < members.Count; i++)
        {
            var (x, y) = members[i];
            if (Math.Max(Math.Abs(x - firstX), Math.Abs(y - firstY)) >= LongestSide)
            {
                return null;
            }

            foreach (var (dx, dy) in Directions)
            {
                if ((uint)(x + dx) >= frame.Width || (uint)(y + dy) >= frame.Height)
                {
                    continue;
                }

                var neighbour = At(frame, x + dx, y + dy);
                if (neighbour <= level)
                {
                    smallestStep = Math.Min(smallestStep, At(frame, x, y) - neighbour);
                    if (smallestStep <= leastStep)
                    {
                        return null;
                    }

                    falls.Add(neighbour - At(frame, x + (2 * dx), y + (2 * dy)));
                }
                else if (!members.Contains((x + dx, y + dy)))
                {
                    members.Add((x + dx, y + dy));
                }
            }
        }

        var height = members.Max(pixel => At(frame, pixel.X, pixel.Y)) - level;
        var isSharp = MostHeightOverStep * smallestStep > height
            && smallestStep > LeastSharpness * falls.Average()
            && smallestStep > LeastStepOverRoughness * falls.Max(Math.Abs);
        return isSharp ? members.Select(pixel => PixelBox.OfPixel(pixel.X, pixel.Y)).Aggregate((one, other) => one.Union(other)) : null;
    }
}
