using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Scanning.Surveying;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Measures the front face's spot at any offset, in any order, following it out from the axis. The lens may be changing.</summary>
internal sealed class Prober(RigContext context, double place)
{
    /// <summary>As many as an alignment takes.</summary>
    private const int Points = 14;

    /// <summary>In mm: an offset at which a change of curvature shows, on any lens.</summary>
    private const double WatchedOffset = 1;

    /// <summary>In mm: the step in which a visit is moved out of the place where the two spots overlap.</summary>
    private const double Nudge = 0.05;

    private const int MostNudges = 400;

    private SpotTracker _tracker = new(context, Points);
    private bool _isLaserOn;

    /// <summary>How many visits found the spot moving while they read it.</summary>
    public int RestlessVisits => _tracker.Screens[0].Reader.RestlessSeries;

    /// <summary>How far to both sides of its place the lens is known to reach. Null if it was not surveyed.</summary>
    public double? Reach { get; private set; }

    /// <summary>Whether the back face's spot is being followed too, so as to keep clear of it.</summary>
    public bool HasTwoSpots => _tracker.Other is not null;

    /// <summary>Searches for the back face's reflection as a scan does, and from then on keeps to the front's.</summary>
    /// <param name="plan">A scan as wide as the recording may need.</param>
    /// <returns>What the recording must say of the back face.</returns>
    public async Task<List<Warning>> SurveyAsync(ScanPlan plan, RigCalibration? calibration, CancellationToken cancellation)
    {
        if (plan.BackFace != BackFace.Bare)
        {
            return [];
        }

        await SwitchLaserOnAsync(cancellation);
        var watch = new SteadyWatch(context, place + Math.Min(WatchedOffset, plan.To));
        if (await watch.IsSteadyAsync(cancellation))
        {
            var survey = new Survey(context.Rig.Settings, plan, _tracker);
            await survey.RunAsync([], cancellation);
            if (await watch.IsSteadyAsync(cancellation))
            {
                return await ConcludeAsync(survey, plan, calibration, cancellation);
            }
        }

        _tracker = new SpotTracker(context, Points);
        return
        [
            new Warning(
                "back-face-assumed",
                "The lens was changing, so no second reflection could be looked for, and the recording assumes none. "
                + "Hold the lens steady at the start, or give --back-face dead if there is none."),
        ];
    }

    /// <summary>Where the two spots overlap, it measures at the nearest place farther out.</summary>
    /// <param name="offset">From the lens's place.</param>
    public async Task<ScanPoint> VisitAsync(double offset, CancellationToken cancellation)
    {
        await SwitchLaserOnAsync(cancellation);
        var h = place + offset;
        try
        {
            for (var nudges = 0; nudges < MostNudges; nudges++, h += Math.CopySign(Nudge, offset))
            {
                if (_tracker.IsMeasurable(h) && await FollowToAsync(h, cancellation) is { } point)
                {
                    return point;
                }
            }
        }
        catch (SpotOutOfReachException beyond)
        {
            throw new RigFaultException($"At h = {Trimmed(Math.Round(h, 3))} mm {beyond.Message}: park the beam nearer the axis.", beyond);
        }

        throw new SpotsOverlapException();
    }

    /// <summary>The standard uncertainty of a point's spot from one visit to the next, were the lens steady.</summary>
    public double Noise(ScanPoint point) => Noise(context.Rig.Settings, point.Near, _tracker.Main.SlopeAt(point.H));

    /// <summary>How far the back's spot should be from the front's. Null if there is none.</summary>
    public double? SeparationAt(double offset) => _tracker.Other is { } back ? Math.Abs(back.Expect(place + offset).B - _tracker.Main.Expect(place + offset).B) : null;

    /// <summary>Whether a parked beam's spot can be read alone. On a PSD the other must stay off the chip while the carriage lags.</summary>
    public bool IsClearOfBackAt(double offset)
    {
        const double HalfWidths = 2, Sigmas = 4;
        if (_tracker.Other is not { } back || context.Rig.Settings.Detector.Driver == Drivers.Camera)
        {
            return _tracker.IsMeasurable(place + offset);
        }

        return SeparationAt(offset) > (HalfWidths * context.Rig.Detector.HalfWidth) + (Sigmas * back.Expect(place + offset).Sigma);
    }

    /// <param name="slope">db/dh there.</param>
    public static double Noise(RigSettings rig, SpotPosition spot, double slope)
    {
        var stated = double.Hypot(rig.Detector.U!.Value / Math.Sqrt(rig.Scan.Readings), rig.Carriage?.U ?? 0);

        // A faint or a wide spot is noisier than stated, but the scatter of one that is moving is not noise.
        const double MostExcess = 3;
        var ofSpot = spot.U < MostExcess * stated ? Math.Max(stated, spot.U.Value) : stated;
        return double.Hypot(ofSpot, double.Hypot(slope * (rig.Stage.U ?? 0), rig.Screen.Distance * (rig.Beam.UAngle ?? 0)));
    }

    private async Task<List<Warning>> ConcludeAsync(Survey survey, ScanPlan plan, RigCalibration? calibration, CancellationToken cancellation)
    {
        var fit = HasTwoSpots ? FrontChoice.Fit(context.Rig.Settings, plan, calibration, survey.Pairs) : null;
        if (fit?.Faces?.IsSwapped == true)
        {
            await survey.SwapAsync(cancellation);
        }

        var extent = survey.Extent();
        Reach = Math.Min(place - extent.At(0), extent.At(1) - place);
        List<Warning> remarks = [.. fit?.Warnings.Where(warning => warning.Code is "front-open" or "front-assumed") ?? []];
        if (survey.Remark is { } none)
        {
            remarks.Add(none);
        }
        else if (_tracker.Screens[0].IsBlended)
        {
            remarks.Add(new("back-face", "The back face's reflection overlaps the front reflection and cannot be separated from it, so R belongs to neither face."));
        }
        else if (fit is null)
        {
            remarks.Add(new("front-assumed", "Too little of the lens was seen to tell which of its two spots is the front face's. The brighter is recorded."));
        }

        return remarks;
    }

    private async Task SwitchLaserOnAsync(CancellationToken cancellation)
    {
        if (!_isLaserOn)
        {
            await _tracker.Suspender.SwitchLaserOnAsync(cancellation);
            _isLaserOn = true;
        }
    }

    /// <returns>Null if the spots overlap on the way.</returns>
    private async Task<ScanPoint?> FollowToAsync(double h, CancellationToken cancellation)
    {
        var target = h;
        try
        {
            while (_tracker.HasCarriage && (_tracker.Main.IsEmpty ? place : _tracker.StoneToward(h)) is { } stone)
            {
                target = stone;
                await _tracker.MeasureAsync(stone, cancellation);
            }

            target = h;
            return _tracker.Taker.PointOf(0, await _tracker.MeasureAsync(h, cancellation)).Point;
        }
        catch (SpotsOverlapException)
        {
            _tracker.Avoid(target, 2 * Nudge);
            return null;
        }
    }
}
