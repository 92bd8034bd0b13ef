namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>The offsets at which a lens can be measured, on the stage's scale: one stretch, or several with gaps between them.</summary>
internal sealed class Extent
{
    private const int Cells = 480;

    /// <summary>The most that points are crowded into the stretch where both spots are in reach.</summary>
    private const double MostCrowding = 8;

    private readonly List<(double From, double To, double Density)> _stretches = [];

    public Extent(double low, double high) => _stretches.Add((low, high, 1));

    /// <summary>Half of the points, at least, go where both spots can be measured.</summary>
    public Extent(double low, double high, Func<double, bool> isMeasurable, Func<double, bool> hasBothSpots)
    {
        var borders = Enumerable.Range(0, Cells + 1).Select(i => i == Cells ? high : low + ((high - low) * i / Cells)).ToArray();
        var isGood = Array.ConvertAll(borders, h => isMeasurable(h));
        var cells = Enumerable.Range(0, Cells).Where(i => isGood[i] && isGood[i + 1])
            .Select(i => (From: borders[i], To: borders[i + 1], HasBoth: hasBothSpots(borders[i]) && hasBothSpots(borders[i + 1]))).ToList();
        var withBoth = cells.Count(cell => cell.HasBoth);
        var crowding = withBoth == 0 ? 1 : Math.Clamp((double)(cells.Count - withBoth) / withBoth, 1, MostCrowding);
        foreach (var (from, to, hasBoth) in cells)
        {
            var density = hasBoth ? crowding : 1;
            if (_stretches is [.., var last] && last.To == from && last.Density == density)
            {
                _stretches[^1] = last with { To = to };
            }
            else
            {
                _stretches.Add((from, to, density));
            }
        }
    }

    /// <summary>In mm, without the gaps.</summary>
    public double Length => _stretches.Sum(stretch => stretch.To - stretch.From);

    /// <summary>The offset that has this part of evenly spread points below it.</summary>
    public double At(double part)
    {
        var left = part * _stretches.Sum(stretch => (stretch.To - stretch.From) * stretch.Density);
        foreach (var (from, to, density) in _stretches)
        {
            if (left < (to - from) * density)
            {
                return from + (left / density);
            }

            left -= (to - from) * density;
        }

        return _stretches[^1].To;
    }
}
