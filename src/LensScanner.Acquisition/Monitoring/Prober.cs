using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Metrology.Reflection;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Measures the spot at any offset, in any order, following it out from the axis. It fits nothing, as the lens may be changing.</summary>
internal sealed class Prober(RigContext context, double place)
{
    private readonly SpotTrail _trail = new(new RunningFit(new Geometry { Distance = default }, new SurfaceOptions()));
    private readonly PointTaker _taker = new(context);
    private readonly Suspender _suspender = new(context);

    /// <summary>How many visits found the spot moving while they read it.</summary>
    public int RestlessVisits { get; private set; }

    /// <param name="offset">From the lens's place.</param>
    public async Task<ScanPoint> VisitAsync(double offset, CancellationToken cancellation)
    {
        if (_trail.IsEmpty)
        {
            await _suspender.SwitchLaserOnAsync(cancellation);
        }

        return await _suspender.RecoveringAsync(_ => FollowToAsync(place + offset, cancellation), cancellation);
    }

    /// <summary>The standard uncertainty of a point's spot from one visit to the next, were the lens steady.</summary>
    public double Noise(ScanPoint point)
    {
        const double Nearby = 0.25;
        var rig = context.Rig.Settings;
        var slope = (_trail.Expect(point.H + Nearby)![0] - _trail.Expect(point.H - Nearby)![0]) / (2 * Nearby);
        var ofSpot = double.Hypot(rig.Detector.U!.Value / Math.Sqrt(rig.Scan.Readings), rig.Carriage?.U ?? 0);
        return double.Hypot(ofSpot, double.Hypot(slope * (rig.Stage.U ?? 0), rig.Screen.Distance * (rig.Beam.UAngle ?? 0)));
    }

    private async Task<ScanPoint> FollowToAsync(double h, CancellationToken cancellation)
    {
        while (context.Rig.Carriage is not null && (_trail.IsEmpty ? place : _trail.SteppingStoneTo(h)) is { } step)
        {
            await MeasureAsync(step, cancellation);
        }

        return await MeasureAsync(h, cancellation);
    }

    private async Task<ScanPoint> MeasureAsync(double h, CancellationToken cancellation)
    {
        try
        {
            var (point, raw) = await _suspender.MeasureAsync(h, search => _taker.TakeAsync(0, h, _trail.Expect(h), search, cancellation), cancellation);
            RestlessVisits += raw.Near.X.StandardDeviation() > 4 * context.Rig.Settings.Detector.U ? 1 : 0;
            _trail.Add(point);
            return point;
        }
        catch (SpotOutOfReachException beyond)
        {
            throw new RigFaultException($"At h = {Trimmed(Math.Round(h, 3))} mm {beyond.Message}: park the beam nearer the axis.", beyond);
        }
    }
}
