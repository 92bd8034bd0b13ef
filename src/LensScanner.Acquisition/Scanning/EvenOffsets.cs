using System.Collections;
using LensScanner.Acquisition.Scanning.Surveying;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Evenly spread points, in an order in which a steady drift does not pass for curvature.</summary>
internal sealed class EvenOffsets(ScanPlan plan, SpotTracker tracker) : IOffsets
{
    /// <summary>A scan of one spot with no more points than this spends most of its time on travel, and too little to drift much.</summary>
    private const int MostPointsOfQuickScan = 24;

    private readonly List<float> _taken = [];
    private Extent _extent = new(plan.Low, plan.High);
    private int[] _order = [];
    private BitArray _isDone = new(0);
    private int _next;
    private int _lastLegStart;
    private double _lowestWanted = double.NegativeInfinity;
    private double _highestWanted = double.PositiveInfinity;

    public double Progress => (double)_taken.Count / plan.Points;

    public Warning? Remark => null;

    public bool PassesFirstPoint => _next == _lastLegStart && _taken.Count > 0;

    public void SpreadOver(Extent extent)
    {
        _extent = extent;
        _isDone = new BitArray(plan.Points);
        _next = 0;

        // Until the spot has been seen, the first point is near the axis, where a missing spot can only mean a missing beam.
        if (!tracker.Main.IsEmpty && (tracker.Other is not null || plan.Points > MostPointsOfQuickScan))
        {
            ArrangeThereAndBack();
        }
        else
        {
            ArrangeForLeastTravel();
        }

        // A point that was placed before the lens's edge was known stands for the nearest of the new places.
        foreach (var h in _taken)
        {
            _isDone[NearestFree(h)] = true;
        }
    }

    public void Add(ScanPoint point)
    {
        _taken.Add((float)point.H);
        if (_order.Length > 0)
        {
            _isDone[_order[_next]] = true;
        }
    }

    public double? Next()
    {
        for (; _next < _order.Length; _next++)
        {
            var h = PlaceOf(_order[_next]);
            if (!_isDone[_order[_next]] && h > _lowestWanted && h < _highestWanted)
            {
                return h;
            }
        }

        return null;
    }

    public bool GiveUpFrom(double h)
    {
        if (h >= plan.Place)
        {
            _highestWanted = h;
        }
        else
        {
            _lowestWanted = h;
        }

        return false;
    }

    private double PlaceOf(int node)
    {
        // The golden ratio's multiples spread evenly, and keep step with no period. Points move by up to 0.3 of a step either way.
        const double GoldenRatio = 0.6180339887498949, Stagger = 0.6;
        var isShifted = plan.IsStaggered && node > 0 && node < plan.Points - 1;
        var shift = isShifted ? Stagger * ((node * GoldenRatio % 1) - 0.5) : 0;
        return _extent.At((node + shift) / (plan.Points - 1));
    }

    /// <summary>Every second point on the way across, and the others on the way back. Each part of the lens is then centred on the same moment.</summary>
    private void ArrangeThereAndBack()
    {
        var nodes = Enumerable.Range(0, plan.Points).ToList();
        _order = [.. nodes.Where(node => node % 2 == 0), .. nodes.Where(node => node % 2 == 1).Reverse()];
        _lastLegStart = plan.Points;
    }

    /// <summary>
    /// The inner part of the upper half, then the lower half out and back, then the outer part of the upper half. Each half's weight is then
    /// centred on the same moment. That cancels less well, as the bench's repeating errors change the weights.
    /// </summary>
    private void ArrangeForLeastTravel()
    {
        var firstUpper = plan.Points / 2;
        var middle = _extent.At(0.5);

        // A point's weight in the slope grows with its distance from the middle. Half of the upper half's weight comes early.
        double Weight(int node) => PlaceOf(node) - middle;
        var upper = Enumerable.Range(firstUpper, plan.Points - firstUpper).ToList();
        var excess = -upper.Sum(Weight) / 2;
        var early = new List<int>();
        while (early.Count < upper.Count && (excess < 0 || early.Count == 0))
        {
            excess += Weight(upper[early.Count]);
            early.Add(upper[early.Count]);
        }

        var late = upper[early.Count..];
        var surplus = early.Skip(1).DefaultIfEmpty(-1).MinBy(node => Math.Abs(Weight(Math.Max(node, 0)) - excess));
        if (surplus >= 0 && Weight(surplus) < 1.5 * excess)
        {
            early.Remove(surplus);
            late.Insert(0, surplus);
        }

        var lower = Enumerable.Range(0, firstUpper).ToList();
        _order = [.. early, .. lower.Where(node => node % 2 == 0).Reverse(), .. lower.Where(node => node % 2 == 1), .. late];
        _lastLegStart = plan.Points - late.Count;
    }

    private int NearestFree(double h)
    {
        var low = 0;
        var high = plan.Points - 1;
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            if (PlaceOf(middle) <= h)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        while (true)
        {
            var isLowNearer = high == plan.Points || (low >= 0 && h - PlaceOf(low) <= PlaceOf(high) - h);
            var nearer = isLowNearer ? low : high;
            if (!_isDone[nearer])
            {
                return nearer;
            }

            if (isLowNearer)
            {
                low--;
            }
            else
            {
                high++;
            }
        }
    }
}
