using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Metrology;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Parks the beam, and turns each reading of the detector into a sample until the time is up.</summary>
internal sealed class MonitorLoop
{
    /// <summary>In s. A beam that is only blocked for a moment is not searched for, and the first search stays near.</summary>
    private const double FirstSearch = 0.2, BetweenSearches = 1;

    private readonly RigContext _context;
    private readonly MonitorPlan _plan;
    private readonly Alignment _alignment;
    private readonly AlignmentCheck _check;
    private readonly CurvatureGauge _gauge;
    private readonly SpotFollower _follower;
    private readonly SampleJournal _journal;
    private readonly Suspender _suspender;
    private readonly (long Timestamp, double Seconds) _origin;
    private double _h;
    private SpotPosition _lastSpot;
    private double? _lostSince;
    private double _nextSearch;
    private int _searches;

    public MonitorLoop(RigContext context, MonitorStore store, Recording recording, Prober prober)
    {
        _context = context;
        _plan = recording.Plan;
        _alignment = recording.Alignment!;
        _gauge = new CurvatureGauge(context.Rig.Settings, _alignment);
        _follower = new SpotFollower(context, prober.IsClearOfBackAt(_alignment.At) ? prober.SeparationAt(_alignment.At) : null);
        _journal = new SampleJournal(context, store, recording);
        _suspender = new Suspender(context);
        _check = new AlignmentCheck(prober, _gauge, _alignment);
        _origin = (context.Clock.GetTimestamp(), (context.Clock.GetUtcNow() - recording.Started!.Value).TotalSeconds);
    }

    private double Now => _origin.Seconds + _context.Clock.GetElapsedTime(_origin.Timestamp).TotalSeconds;

    private bool IsOver => Now >= _plan.Seconds;

    /// <summary>Leaves the laser on and the rig as it is: making it safe is for the caller, whatever happens here.</summary>
    /// <param name="parked">The spot where the stage now stands.</param>
    /// <returns>A warning, if the alignment no longer holds at the end.</returns>
    public async Task<Warning?> RunAsync(ScanPoint parked, CancellationToken cancellation)
    {
        _lastSpot = parked.Near;
        try
        {
            var period = 1 / (_plan.Rate ?? MonitorPlan.MaxRate);
            var isParked = false;
            for (var due = Now; !IsOver || (!isParked && _journal.LacksValues); due = Math.Max(due + period, Now - period))
            {
                // Timers count whole milliseconds, and would drop a part of one.
                await _context.DelayAsync(TimeSpan.FromMilliseconds(Math.Ceiling(1000 * (Math.Min(due, _plan.Seconds ?? due) - Now))), cancellation);
                cancellation.ThrowIfCancellationRequested();
                isParked = await _suspender.RecoveringAsync(hasRecovered => StepAsync(isParked, hasRecovered, cancellation), cancellation);
            }
        }
        finally
        {
            await _journal.CloseAsync(Now);
        }

        if (_journal.LacksValues)
        {
            throw new RigFaultException("The time ran out before any reading was good.");
        }

        try
        {
            return await _check.MisfitAsync(_lastSpot, cancellation) is not { } misfit ? null : new Warning(
                "drift",
                $"At the end the on-axis spot was {Significant(misfit)} u from its position at alignment. The lens has drifted, or is tilted so that its "
                + "axis shifts with R, and U does not allow for that.");
        }
        catch (RigFaultException error) when (error.InnerException is SpotLostException)
        {
            return new Warning("unchecked", $"The alignment could not be checked at the end. {error.Message}");
        }
    }

    private async Task<bool> StepAsync(bool isParked, bool hasRecovered, CancellationToken cancellation)
    {
        try
        {
            if (hasRecovered && await _check.MisfitAsync(_lastSpot, cancellation) is not null)
            {
                throw new RigFaultException("The on-axis spot has moved since the fault, so further readings would not match: an axis did not return to the same zero.");
            }

            if (hasRecovered || !isParked)
            {
                await (_context.Rig.ScreenAxis?.MoveToAsync(0, cancellation) ?? Task.CompletedTask);
                _h = await _context.Rig.Stage.MoveToAsync(_alignment.H, cancellation);
                _lostSince = null;
                await _follower.MoveToAsync(_lastSpot.B, cancellation);
            }

            await ReadAsync(cancellation);
            return true;
        }
        catch (SpotLostException ghost)
        {
            await RegainAsync(Now, Gap.Ghost, ghost.Message, x: 0, cancellation);
            return true;
        }
        catch (RigFaultException error) when (error.IsRecoverable)
        {
            await _journal.AddAsync(Now, Gap.Interrupted);
            throw;
        }
    }

    private async Task ReadAsync(CancellationToken cancellation)
    {
        var before = Now;
        var reading = await _follower.ReadAsync(_lastSpot, cancellation);
        var window = Now - before;
        var time = before + (window / 2);
        if (reading.State != SpotState.Good)
        {
            var (gap, cause) = reading.State switch
            {
                SpotState.Saturated => (Gap.Saturated, "the detector is saturated, so dim the laser"),
                SpotState.Clipped => (Gap.Edge, "the spot is on the detector's edge, so park the beam nearer the axis"),
                _ => (Gap.Dark, "the detector sees no beam, so check the laser, or park the beam nearer the axis"),
            };
            await RegainAsync(time, gap, cause, reading.X, cancellation);
            return;
        }

        _lastSpot = _gauge.SpotAt(_follower.Carriage, reading.X) with { Light = _lastSpot.Light };
        _lostSince = null;
        if (_context.Ambient?.Objection is not null)
        {
            await _journal.AddAsync(time, Gap.Ambient);
        }
        else if (_gauge.Read(_h, _lastSpot) is var (curvature, random))
        {
            await _journal.AddAsync(time, new Observation(window, _h, _lastSpot.B, _follower.Carriage, reading.Level, curvature, random));
        }
        else
        {
            await _journal.AddAsync(time, Gap.Impossible);
        }

        if (_follower.ShouldFollow(reading.X))
        {
            await _journal.AddAsync(Now, Gap.Following);
            await _follower.MoveToAsync(_lastSpot.B, cancellation);
        }
    }

    private async Task RegainAsync(double time, Gap gap, string cause, double x, CancellationToken cancellation)
    {
        await _journal.AddAsync(time, gap);
        if (_lostSince is null)
        {
            _lostSince = time;
            _nextSearch = time + FirstSearch;
            _searches = 0;
        }
        else if (time - _lostSince >= _context.RecoveryTimeout.TotalSeconds && (_searches > 1 || gap != Gap.Dark))
        {
            throw new RigFaultException($"No reading has been good for {Significant(time - _lostSince.Value)} s: {cause}.");
        }

        if (gap == Gap.Edge && _follower.ShouldFollow(x))
        {
            await _follower.MoveToAsync(_follower.Carriage!.Value + x, cancellation);
        }
        else if (gap == Gap.Dark && time >= _nextSearch)
        {
            await (_follower.Carriage is null ? Task.CompletedTask : _journal.AddAsync(Now, Gap.Searching));
            await _follower.SearchAsync(_lastSpot.B, everywhere: _searches > 0, () => IsOver, cancellation);
            _nextSearch = Now + BetweenSearches;
            _searches = _searches + 1;
        }
    }
}
