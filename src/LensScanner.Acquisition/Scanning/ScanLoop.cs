using LensScanner.Acquisition.Scanning.Spots;
using LensScanner.Acquisition.Scanning.Surveying;
using LensScanner.Devices;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Where a scan keeps its points. When it returns, the point must survive a loss of power.</summary>
internal delegate void Journal(ScanPoint point, RawPoint raw);

/// <summary>Survey the lens; then move, settle, read, store, refit and publish. It runs on a rig that is ready, from any points that a run has.</summary>
internal sealed class ScanLoop
{
    /// <summary>A scan gives up after so many places in a row at which there was nothing to measure.</summary>
    private const int MostMisses = 12;

    private readonly RigContext _context;
    private readonly ScanPlan _plan;
    private readonly Geometry _geometry;
    private readonly Journal _journal;
    private readonly TakenPoints _points;
    private readonly RunningFit _fit;
    private readonly IOffsets _offsets;
    private readonly SpotTracker _tracker;
    private readonly Survey _survey;
    private readonly SteadinessCheck _steadiness;
    private Task _storing = Task.CompletedTask;
    private int _misses;

    /// <summary>Why some points of a range that was given outright could not be taken.</summary>
    private string? _shortfall;

    public ScanLoop(RigContext context, ScanPlan plan, RigCalibration? calibration, List<ScanPoint> taken, Journal journal)
    {
        var rig = context.Rig.Settings;
        _context = context;
        _plan = plan;
        _journal = journal;
        _geometry = BenchOf.Geometry(rig, plan, calibration, taken);
        _points = new TakenPoints(rig, plan);
        _fit = new RunningFit(_geometry, plan.Surface);
        _tracker = new SpotTracker(context, plan.TargetU is null ? plan.Points : rig.Scan.Points);
        _offsets = plan.TargetU is null ? new EvenOffsets(plan, _tracker) : new TargetOffsets(plan, rig, _geometry, _points, _fit);
        _survey = new Survey(rig, plan, _tracker);
        _steadiness = new SteadinessCheck(rig, _tracker, _points);
        taken.ForEach(_points.Add);
        taken.ForEach(_offsets.Add);
        if (_points.Count > 0)
        {
            _fit.Refit(_points.ToReadings());
        }
    }

    /// <summary>Leaves the laser on and the rig as it is: making it safe is for the caller, whatever happens here.</summary>
    /// <returns>What the user should know that the points do not show.</returns>
    public async Task<List<Warning>> RunAsync(CancellationToken cancellation)
    {
        try
        {
            await PrepareAsync(cancellation);
            Warning? drift = null;
            var isDriftChecked = false;
            while (_offsets.Next() is { } h)
            {
                if (_offsets.PassesFirstPoint && !isDriftChecked)
                {
                    drift = await FindDriftAsync(cancellation);
                    isDriftChecked = true;
                }

                await AttemptAsync(h, cancellation);
            }

            if (_shortfall is not null)
            {
                throw new RigFaultException($"{_shortfall}: {Advice()}.");
            }

            if (!isDriftChecked)
            {
                drift = await FindDriftAsync(cancellation);
            }

            return [.. new[] { _survey.Remark, _offsets.Remark, drift }.OfType<Warning>()];
        }
        finally
        {
            await _storing;
        }
    }

    private static string At(double h) => $"At h = {Trimmed(Math.Round(h, 3))} mm";

    private async Task PrepareAsync(CancellationToken cancellation)
    {
        await _tracker.Suspender.SwitchLaserOnAsync(cancellation);
        _context.Log.Information("Surveying the lens");
        await _survey.RunAsync(_points.Condensed, cancellation);
        if (_tracker.Other is not null && ShouldSwap())
        {
            await _survey.SwapAsync(cancellation);
        }

        var extent = _survey.Extent();
        var spots = _tracker.Other is null ? "one spot" : "two spots";
        _context.Log.Information("Measuring {Spots:l} from h = {Low:0.##} to {High:0.##} mm", spots, extent.At(0), extent.At(1));
        _offsets.SpreadOver(extent);
        await _tracker.Suspender.RecoveringAsync(
            async _ =>
            {
                await _steadiness.ProveUnchangedAsync(cancellation);
                return true;
            },
            cancellation);
        _tracker.AfterRecovery = _steadiness.ProveUnchangedAsync;
    }

    /// <summary>
    /// The running result and the range are the main spot's, so it should be the front face's. The final fit decides afresh.
    /// A resumed scan keeps to the spot that it began with.
    /// </summary>
    private bool ShouldSwap()
    {
        if (_points.Count == 0)
        {
            return FrontChoice.Fit(_context.Rig.Settings, _plan, _geometry.Calibration, _survey.Pairs)?.Faces?.IsSwapped == true;
        }

        double Miss(SpotTrail trail) => _points.Condensed.Sum(point => Math.Min(Math.Abs(trail.Expect(point.H).B - point.Near.B), _geometry.Distance.Value));
        return Miss(_tracker.Other!) < Miss(_tracker.Main);
    }

    /// <summary>Takes a point, or else learns why there is none to take there and places the rest accordingly.</summary>
    private async Task AttemptAsync(double h, CancellationToken cancellation)
    {
        var target = h;
        try
        {
            Visit<MeasuredSpots>? visit;
            do
            {
                target = (_tracker.HasCarriage || _tracker.Other is not null ? _tracker.StoneToward(h) : null) ?? h;
                visit = await VisitAsync(target, cancellation);
            }
            while (visit is not null && target != h);

            if (visit is not null)
            {
                _misses = 0;
                await KeepAsync(visit);
                return;
            }

            await _survey.ExplainMissAsync(target, cancellation);
        }
        catch (SpotsOverlapException)
        {
            _survey.AvoidOverlapAt(target);
        }
        catch (SpotOutOfReachException beyond)
        {
            GiveUpFrom(h, $"{At(h)} {beyond.Message}");
            return;
        }

        _misses++;
        if (_misses > MostMisses)
        {
            throw new RigFaultException($"{At(h)}, and at {MostMisses} places before it, there was no spot to measure: clean the lens, and check that it is firmly mounted.");
        }

        _offsets.SpreadOver(_survey.Extent());
    }

    /// <summary>Within a range that was given outright, a spot that is not there is waited for. Elsewhere it may be the lens's edge.</summary>
    private async Task<Visit<MeasuredSpots>?> VisitAsync(double h, CancellationToken cancellation)
    {
        if (h >= _plan.Place ? _plan.FindsHigh : _plan.FindsLow)
        {
            return await _tracker.TryMeasureAsync(h, _tracker.AllLight, cancellation);
        }

        try
        {
            return await _tracker.MeasureAsync(h, cancellation);
        }
        catch (RigFaultException error) when (error.InnerException is SpotLostException { State: SpotState.Dark } && !_tracker.Main.IsEmpty)
        {
            var good = _tracker.Main.NearestTo(h);
            if (good == h || await _tracker.TryMeasureAsync(good, SpotTracker.RoughlyAllLight, cancellation) is null)
            {
                throw;
            }

            var edge = Trimmed(Math.Round(_survey.EdgeBefore(h) ?? good, 1));
            throw new RigFaultException(
                $"{At(h)} the detector sees no beam, though it still does at {Trimmed(Math.Round(good, 3))} mm, so the lens ends a little beyond {edge} mm. "
                + "Leave out the range to let the scan find the edges.",
                error.InnerException);
        }
    }

    private void GiveUpFrom(double h, string cause)
    {
        if (_offsets.GiveUpFrom(h))
        {
            return;
        }

        if (_plan.TargetU is not null)
        {
            throw new RigFaultException($"{cause}.");
        }

        _shortfall ??= cause;
    }

    private string Advice()
    {
        var reached = _points.Condensed.Select(point => Math.Round(point.H - _plan.Place, 2));
        var range = _points.Count > 1 ? $"from {Trimmed(reached.Min())} to {Trimmed(reached.Max())} mm" : "nearer the axis";
        return $"scan {range}, or bring the screen nearer";
    }

    private async Task<Warning?> FindDriftAsync(CancellationToken cancellation)
    {
        try
        {
            return await _steadiness.FindDriftAsync(cancellation);
        }
        catch (SpotsOverlapException)
        {
            // The first point lay at the very edge of the overlap. The residuals still show a drift that matters.
            return null;
        }
    }

    /// <summary>The disk works on this point while the stage moves to the next. Nobody hears of it before it is stored.</summary>
    private async Task KeepAsync(Visit<MeasuredSpots> visit)
    {
        var (point, raw) = _tracker.Taker.PointOf(_points.Count == 0 ? 0 : _points.Last.Index + 1, visit);
        await _storing;
        _points.Add(point);
        _offsets.Add(point);
        _fit.Update(_points.Count, BenchOf.Readings(_context.Rig.Settings, [point]), _points.ToReadings);
        var news = new PointStored(point, _points.Count, _offsets.Progress, _fit.Radius);
        _storing = Task.Run(() =>
        {
            _journal(point, raw);
            _context.Listener?.Invoke(news);
        });
    }
}
