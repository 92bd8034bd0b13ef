using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Where the spot has been seen, and from that where it will be. It knows nothing of the lens but what it has seen.</summary>
internal sealed class SpotTrail(RunningFit fit)
{
    /// <summary>The first step from a lone sighting. It keeps the spot of even a 5 mm lens at 100 mm on a PSD.</summary>
    private const double FirstStep = 0.1;

    /// <summary>Sightings are kept one to a bin of this width, so that their number is bounded by the travel.</summary>
    private const double Bin = 0.05;

    private readonly SortedList<long, (double H, double[] B)> _sightings = [];

    public bool IsEmpty => _sightings.Count == 0;

    private double Low => _sightings.GetValueAtIndex(0).H;

    private double High => _sightings.GetValueAtIndex(_sightings.Count - 1).H;

    public void Add(ScanPoint point) =>
        _sightings[(long)Math.Round(point.H / Bin)] = (point.H, point.Far is { } far ? [point.Near.B, far.B] : [point.Near.B]);

    /// <summary>Where to look on the way to an offset that is too far from what has been seen to be foretold; or null.</summary>
    public double? SteppingStoneTo(double h)
    {
        var stride = Math.Clamp(2 * (High - Low), FirstStep, Math.Max(2.5, 0.25 * (High - Low)));
        return h > High + (1.2 * stride) ? High + stride : h < Low - (1.2 * stride) ? Low - stride : null;
    }

    /// <summary>On each screen. The nearest sighting anchors it, so a model that is not quite right does no harm.</summary>
    public double[]? Expect(double h)
    {
        if (IsEmpty)
        {
            return null;
        }

        var nearest = NearestTo(h);
        var (seenAt, seen) = _sightings.GetValueAtIndex(nearest);
        if (High - Low > 2 && fit.Latest?.DegreesOfFreedom >= 3 && fit.Predict(h) is { } there && fit.Predict(seenAt) is { } here
            && double.IsFinite(there.Sum() + here.Sum()))
        {
            return [.. seen.Select((b, screen) => b + there[screen] - here[screen])];
        }

        // Along the chord to a sighting about as far behind as h is ahead.
        var behind = NearestTo(seenAt - (Math.Sign(h - seenAt) * Math.Max(Math.Abs(h - seenAt), FirstStep)));
        var (otherAt, other) = _sightings.GetValueAtIndex(behind != nearest ? behind : NearestTo(h > seenAt ? High : Low));
        return Math.Abs(otherAt - seenAt) < Bin ? seen : [.. seen.Select((b, screen) => b + ((other[screen] - b) * (h - seenAt) / (otherAt - seenAt)))];
    }

    private int NearestTo(double h)
    {
        var (low, high) = (0, _sightings.Count - 1);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = _sightings.GetValueAtIndex(middle).H <= h ? (middle, high) : (low, middle);
        }

        return h - _sightings.GetValueAtIndex(low).H <= _sightings.GetValueAtIndex(high).H - h ? low : high;
    }
}
