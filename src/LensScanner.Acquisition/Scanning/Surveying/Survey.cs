using LensScanner.Acquisition.Scanning.Spots;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>
/// Finds out what is on the bench before the points are placed: the lens, its second reflection, and how far it can be measured.
/// Nothing that it sees is stored, so a scan that is resumed surveys again.
/// </summary>
internal sealed class Survey : IStepper
{
    /// <summary>In mm: how far off centre a lens of known diameter may lie.</summary>
    private const double MostDecentre = 1.5;

    /// <summary>In mm: how far to each side of an overlap, and of a speck, later visits keep away.</summary>
    private const double OverlapHalfWidth = 0.12, SpeckHalfWidth = 0.25;

    /// <summary>Two spots are measured apart only if they part over this much of the lens, and this many mm.</summary>
    private const double LeastPartParted = 0.1, LeastLength = 0.5;

    /// <summary>In mm: how far inside its outermost sightings the beam is proved.</summary>
    private const double WellInside = 1;

    private readonly ScanPlan _plan;
    private readonly SpotTracker _tracker;
    private readonly RangeFinder _range;
    private readonly SecondSpotSearch? _search;
    private readonly double _low;
    private readonly double _high;
    private readonly List<ScanPoint> _pairs = [];
    private bool _hasWalked;
    private int _overlaps;

    public Survey(RigSettings rig, ScanPlan plan, SpotTracker tracker)
    {
        _plan = plan;
        _tracker = tracker;
        var hinted = (plan.Diameter / 2) + MostDecentre ?? double.PositiveInfinity;
        var place = Math.Clamp(plan.Place, rig.Stage.LowestTarget, rig.Stage.Max);
        _low = Math.Min(place, plan.FindsLow ? Math.Max(plan.Low, plan.Place - hinted) : plan.Low);
        _high = Math.Max(place, plan.FindsHigh ? Math.Min(plan.High, plan.Place + hinted) : plan.High);
        _range = new RangeFinder(tracker, this, _low, _high);
        var canSearch = plan.BackFace == BackFace.Bare && tracker.Screens.All(screen => screen.Separator is not null);
        _search = canSearch ? new SecondSpotSearch(tracker, _low, _high) : null;
    }

    /// <summary>The visits at which both spots were measured.</summary>
    public IReadOnlyList<ScanPoint> Pairs => _pairs.FindAll(point => point.H >= _range.EndOn(-1) && point.H <= _range.EndOn(1));

    /// <summary>What the result must say of a second reflection that was not found.</summary>
    public Warning? Remark
    {
        get
        {
            if (_plan.BackFace != BackFace.Bare || _tracker.Other is not null || _tracker.Screens[0].IsBlended)
            {
                return null;
            }

            var finding = _search is null ? "A PSD without a carriage cannot look for a second reflection" : "No second reflection was found";
            return new Warning(
                "back-face-assumed",
                $"{finding}, so the spot is assumed to come only from the front face. For a mirror or a non-reflecting back, give --back-face dead.");
        }
    }

    private bool IsSearching => _search is { IsOpen: true } && !_tracker.Screens[0].IsBlended;

    /// <summary>Where the lens's axis is, or else its middle.</summary>
    private double Middle => Math.Clamp(_tracker.Main.Axis() ?? (_range.EndOn(-1) + _range.EndOn(1)) / 2, _low, _high);

    /// <summary>Where points can go, as far as is known.</summary>
    /// <exception cref="RigFaultException">Nowhere.</exception>
    public Extent Extent()
    {
        var extent = ExtentSoFar();
        return extent.Length >= Math.Min(LeastLength, (_plan.High - _plan.Low) / 2) ? extent : throw new RigFaultException(
            $"Only {Significant(extent.Length)} mm of the lens can be measured, near h = {Trimmed(Math.Round(Middle, 2))} mm: centre it, or bring the screen nearer.");
    }

    /// <summary>Where the lens ends, if that is known and short of this offset.</summary>
    public double? EdgeBefore(double h)
    {
        var side = h > _tracker.Main.High ? 1 : -1;
        return _range.EdgeOn(side) is { } edge && side * (h - edge) > 0 ? edge : null;
    }

    /// <param name="earlier">The points of a scan that is being resumed.</param>
    public async Task RunAsync(IReadOnlyList<ScanPoint> earlier, CancellationToken cancellation)
    {
        if (earlier is [{ IsBlended: true }, ..])
        {
            MarkBlended();
        }

        if (IsSearching)
        {
            await SearchAsync(cancellation);
            return;
        }

        foreach (var point in earlier)
        {
            _tracker.Recall(point);
        }

        var findsRange = _plan.FindsFrom || _plan.FindsTo;
        if (_tracker.Main.IsEmpty && findsRange)
        {
            _tracker.Record(await LocateAsync((h, search) => _tracker.ReadAsync(h, search, cancellation), cancellation));
        }
        else if (_tracker.Main.IsEmpty && _tracker.HasCarriage)
        {
            await _tracker.MeasureAsync(Math.Clamp(_plan.Place, _low, _high), cancellation);
        }

        // Otherwise the points are placed as if the lens filled the bound, which costs no time if it does.
        if (findsRange && ((_plan.TargetU ?? _plan.Diameter) is not null || !_tracker.LightShowsEdges))
        {
            await WalkAsync(cancellation);
        }
    }

    /// <summary>Makes the other reflection the one that every point has.</summary>
    public async Task SwapAsync(CancellationToken cancellation)
    {
        foreach (var screen in _tracker.Screens)
        {
            screen.SwapPair();
        }

        await WalkAsync(cancellation);
    }

    /// <summary>Finds out why a point had no spot: a lost beam, which it waits for, the lens's edge, or a speck.</summary>
    public async Task ExplainMissAsync(double h, CancellationToken cancellation)
    {
        await ProveBeamAsync(h, cancellation);
        if (!_hasWalked)
        {
            await WalkAsync(cancellation);
        }
        else if (!await TryStepAsync(h, cancellation))
        {
            await ProveBeamAsync(h, cancellation);
            _tracker.Avoid(h, SpeckHalfWidth);
        }
    }

    /// <summary>Spots that part only slowly overlap again and again, so each time a wider stretch is given up.</summary>
    public void AvoidOverlapAt(double h)
    {
        _overlaps++;
        _tracker.Avoid(h, _overlaps * OverlapHalfWidth);
    }

    public async Task<bool> TryStepAsync(double h, CancellationToken cancellation)
    {
        if (IsSearching)
        {
            return await _search!.TryStepAsync(h, Scrutiny.Quick, cancellation);
        }

        try
        {
            var visit = await _tracker.TryMeasureAsync(h, _tracker.AllLight, cancellation);
            if (visit?.Screens[0].Other is not null)
            {
                _pairs.Add(_tracker.Taker.PointOf(_pairs.Count, visit).Point);
            }

            return visit is not null;
        }
        catch (SpotsOverlapException)
        {
            AvoidOverlapAt(h);
            return true;
        }
    }

    public async Task ProveBeamAsync(double near, CancellationToken cancellation)
    {
        // The outermost sightings may be on the very edge of the lens.
        var trail = _tracker.Main;
        var inset = Math.Min(WellInside, (trail.High - trail.Low) / 2);
        var inside = Math.Min(Math.Max(near, trail.Low + inset), trail.High - inset);
        var h = Math.Clamp(trail.NearestTo(inside), _low, _high);
        try
        {
            if (IsSearching)
            {
                await _search!.RevisitAsync(h, cancellation);
            }
            else
            {
                await _tracker.RevisitAsync(h, cancellation);
            }
        }
        catch (SpotsOverlapException)
        {
            // Then there is a beam.
        }
    }

    private Extent ExtentSoFar()
    {
        var low = _plan.FindsLow ? Math.Max(_plan.Low, _hasWalked ? _range.EndOn(-1) : _low) : _plan.Low;
        var high = _plan.FindsHigh ? Math.Min(_plan.High, _hasWalked ? _range.EndOn(1) : _high) : _plan.High;
        return new Extent(low, Math.Max(low, high), _tracker.IsMeasurable, _tracker.HasOtherAt);
    }

    private Task<T> LocateAsync<T>(Func<double, Search, Task<T>> visit, CancellationToken cancellation) =>
        new LensLocator(_tracker, Math.Clamp(_plan.Place, _low, _high), _low, _high).LocateAsync(visit, cancellation);

    private async Task SearchAsync(CancellationToken cancellation)
    {
        var search = _search!;
        await search.ConsiderAsync(await LocateAsync((h, scope) => search.LookAsync(h, Scrutiny.Full, scope, cancellation), cancellation), cancellation);
        var route = new SearchRoute(_tracker, search, _low, _high);
        await route.LookNearAxisAsync(cancellation);
        await WalkAsync(cancellation);
        await route.LookClosestAsync(_range.EndOn(-1), Middle, _range.EndOn(1), cancellation);
        if (search.IsOpen)
        {
            if (search.ShowsBlend(Middle))
            {
                MarkBlended();
            }

            return;
        }

        await WalkAsync(cancellation);
        var whole = _range.EndOn(1) - _range.EndOn(-1);
        var parted = ExtentSoFar().Length;
        if (parted < Math.Min(LeastLength, (_plan.High - _plan.Low) / 2) || parted < LeastPartParted * Math.Min(whole, _plan.High - _plan.Low))
        {
            MarkBlended();
            await WalkAsync(cancellation);
            return;
        }

        await new PairCalibration(_tracker).RunAsync(_range.EndOn(-1), _range.EndOn(1), cancellation);
    }

    private async Task WalkAsync(CancellationToken cancellation)
    {
        var first = _search is { IsOpen: false } ? _search.Outward : 1;
        await _range.WalkAsync(first, cancellation);
        await _range.WalkAsync(-first, cancellation);
        _hasWalked = true;
    }

    private void MarkBlended()
    {
        foreach (var screen in _tracker.Screens)
        {
            screen.EndPair();
            screen.IsBlended = screen.Separator is not null;
        }
    }
}
