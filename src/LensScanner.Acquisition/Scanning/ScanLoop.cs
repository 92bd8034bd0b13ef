using LensScanner.Devices;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Where a scan keeps its points. When it returns, the point must survive a loss of power.</summary>
internal delegate void Journal(ScanPoint point, RawPoint raw);

/// <summary>Move, settle, read, store, refit, publish; on a rig that is ready, and from any points that a run already has.</summary>
internal sealed class ScanLoop
{
    private readonly RigContext _context;
    private readonly ScanPlan _plan;
    private readonly Journal _journal;
    private readonly TakenPoints _points;
    private readonly RunningFit _fit;
    private readonly SpotTrail _trail;
    private readonly IOffsets _offsets;
    private readonly PointTaker _taker;
    private readonly Suspender _suspender;
    private Task _storing = Task.CompletedTask;
    private bool _mustProveUnchanged;

    public ScanLoop(RigContext context, ScanPlan plan, RigCalibration? calibration, List<ScanPoint> taken, Journal journal)
    {
        (_context, _plan, _journal, _points) = (context, plan, journal, new TakenPoints(context.Rig.Settings, plan));
        taken.ForEach(_points.Add);
        var geometry = BenchOf.Geometry(context.Rig.Settings, plan, calibration, taken);
        _fit = new RunningFit(geometry, plan.Surface);
        (_trail, _taker, _suspender) = (new SpotTrail(_fit), new PointTaker(context), new Suspender(context));
        _offsets = plan.TargetU is null ? new EvenOffsets(plan, _points) : new TargetOffsets(plan, context.Rig.Settings, geometry, _points, _fit);
        taken.ForEach(_trail.Add);
        if (_mustProveUnchanged = _points.Count > 0)
        {
            _fit.Refit(_points.ToReadings());
        }
    }

    /// <summary>Leaves the laser on and the rig as it is: making it safe is for the caller, whatever happens here.</summary>
    /// <returns>What the user should know that the points do not show.</returns>
    public async Task<List<Warning>> RunAsync(CancellationToken cancellation)
    {
        string? shortfall = null;
        try
        {
            await _suspender.SwitchLaserOnAsync(cancellation);
            while (_offsets.Next() is var (index, h))
            {
                try
                {
                    var (point, raw) = await TakeAsync(index, h, cancellation);
                    await KeepAsync(point, raw);
                }
                catch (SpotOutOfReachException beyond)
                {
                    var cause = $"At h = {Trimmed(Math.Round(h, 3))} mm {beyond.Message}";
                    shortfall = _offsets.GiveUpFrom(h) ? shortfall : _plan.TargetU is null ? shortfall ?? cause : throw new RigFaultException($"{cause}.");
                }
            }

            var drift = shortfall is null ? await DriftAsync(cancellation) : throw new RigFaultException($"{shortfall}: {Advice()}.");
            return [.. new[] { _offsets.Remark, drift }.OfType<Warning>()];
        }
        finally
        {
            await _storing;
        }
    }

    private string Advice()
    {
        var reached = _points.Condensed.Select(point => Math.Round(point.H - _plan.Place, 2));
        return $"scan {(_points.Count > 1 ? $"from {Trimmed(reached.Min())} to {Trimmed(reached.Max())} mm" : "nearer the axis")}, or bring the screen nearer";
    }

    /// <summary>The disk works on this point while the stage moves to the next. Nobody hears of it before it is stored.</summary>
    private async Task KeepAsync(ScanPoint point, RawPoint raw)
    {
        await _storing;
        _points.Add(point);
        _trail.Add(point);
        _fit.Update(_points.Count, BenchOf.Readings(_context.Rig.Settings, [point]), _points.ToReadings);
        var news = new PointStored(point, _points.Count, _offsets.Progress, _fit.Radius);
        _storing = Task.Run(() =>
        {
            _journal(point, raw);
            _context.Listener?.Invoke(news);
        });
    }

    private Task<(ScanPoint Point, RawPoint Raw)> TakeAsync(int index, double h, CancellationToken cancellation) => _suspender.RecoveringAsync(
        async hasRecovered =>
        {
            _mustProveUnchanged |= hasRecovered && _points.Count > 0;
            if (_mustProveUnchanged)
            {
                await ProveUnchangedAsync(cancellation);
            }

            // A carriage finds the spot near the lens's axis, where it cannot be far off, and follows it from there.
            var stage = _context.Rig.Settings.Stage;
            while ((_context.Rig.Carriage ?? _context.Rig.FarCarriage) is not null
                && (_trail.IsEmpty ? Math.Clamp(_plan.Place, stage.LowestTarget, stage.Max) : _trail.SteppingStoneTo(h)) is { } stone)
            {
                _trail.Add((await MeasureAsync(index, stone, cancellation)).Point);
            }

            return await MeasureAsync(index, h, cancellation);
        },
        cancellation);

    private Task<(ScanPoint Point, RawPoint Raw)> MeasureAsync(int index, double h, CancellationToken cancellation) =>
        _suspender.MeasureAsync(h, search => _taker.TakeAsync(index, h, _trail.Expect(h), search, cancellation), cancellation);

    /// <summary>After a restart or a new homing, the scan goes on only if its last point is still where it was.</summary>
    private async Task ProveUnchangedAsync(CancellationToken cancellation)
    {
        var (change, noise) = ChangeSince(_points.Last, (await MeasureAsync(-1, Reachable(_points.Last.H), cancellation)).Point);
        if (Math.Abs(change) > 6 * noise)
        {
            throw new RigFaultException($"The spot has moved by {Significant(change)} mm since the scan was interrupted, so the rest would not match: "
                + "the lens was disturbed, or an axis did not find its old zero.");
        }

        _mustProveUnchanged = false;
    }

    /// <summary>One side is scanned after the other, so a drift would pass for curvature. The first point is taken again to see.</summary>
    private async Task<Warning?> DriftAsync(CancellationToken cancellation)
    {
        var (change, noise) = ChangeSince(_points.First, (await TakeAsync(-1, Reachable(_points.First.H), cancellation)).Point);
        var sweep = _points.Condensed.Max(point => point.Near.B) - _points.Condensed.Min(point => point.Near.B);
        return Math.Abs(change) <= 4 * noise ? null : new Warning(
            "drift",
            $"The first point's spot had moved by {Significant(change)} mm at the end of the scan, which is {Significant(100 * Math.Abs(change) / sweep)} % "
            + "of its sweep. R may be off by a like part, and the uncertainty does not allow for that.");
    }

    private double Reachable(double h) => Math.Clamp(h, _context.Rig.Settings.Stage.LowestTarget, _context.Rig.Settings.Stage.Max);

    /// <summary>How far the spot of a point has moved, and the standard uncertainty of that.</summary>
    private (double Change, double Noise) ChangeSince(ScanPoint before, ScanPoint now)
    {
        const double UnstatedNoise = 0.05, Nearby = 0.05;
        var rig = _context.Rig.Settings;
        var slope = (_trail.Expect(before.H + Nearby)![0] - _trail.Expect(before.H - Nearby)![0]) / (2 * Nearby);
        var tangent = Math.Abs(before.Near.B - _trail.Expect(_plan.Place)![0]) / rig.Screen.Distance;
        var fromAngle = (rig.Beam.UAngle ?? 0) * rig.Screen.Distance * (1 + (tangent * tangent));
        var noise = double.Hypot(double.Hypot(before.Near.U > 0 ? before.Near.U.Value : UnstatedNoise, slope * (rig.Stage.U ?? 0)), fromAngle);
        return (now.Near.B - before.Near.B - (slope * (now.H - before.H)), Math.Sqrt(2) * noise);
    }
}
