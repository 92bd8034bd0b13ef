using LensScanner.Acquisition.Scanning.Spots;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Takes an earlier point again, to see whether the lens and the bench have stayed as they were.</summary>
internal sealed class SteadinessCheck(RigSettings rig, SpotTracker tracker, TakenPoints points)
{
    /// <summary>In standard uncertainties. Chance passes this once in 16,000 scans, which is rare enough for a warning.</summary>
    private const double MostDrift = 4;

    /// <summary>The same, after an interruption. It ends the scan, and a new homing may differ by a little, so it is wider.</summary>
    private const double MostChange = 6;

    /// <summary>In mm, for a rig file that states no noise.</summary>
    private const double UnstatedNoise = 0.05;

    /// <summary>After a restart or a new homing, the scan goes on only if its last point is still where it was.</summary>
    /// <exception cref="RigFaultException">It is not.</exception>
    public async Task ProveUnchangedAsync(CancellationToken cancellation)
    {
        if (points.Count == 0)
        {
            return;
        }

        var (change, noise) = ChangeSince(points.Last, await tracker.RemeasureAsync(Reachable(points.Last.H), cancellation));
        if (Math.Abs(change) > MostChange * noise)
        {
            throw new RigFaultException($"The spot has moved by {Significant(change)} mm since the scan was interrupted, so further points would not match: "
                + "the lens was disturbed, or an axis did not return to the same zero.");
        }
    }

    /// <summary>The order of the points cancels a steady drift, but not a jump or a drift that dies away.</summary>
    public async Task<Warning?> FindDriftAsync(CancellationToken cancellation)
    {
        var (change, noise) = ChangeSince(points.First, await tracker.MeasureAsync(Reachable(points.First.H), cancellation));
        if (Math.Abs(change) <= MostDrift * noise)
        {
            return null;
        }

        var sweep = points.Condensed.Max(point => point.Near.B) - points.Condensed.Min(point => point.Near.B);
        return new Warning(
            "drift",
            $"The first point's spot had moved by {Significant(change)} mm late in the scan, which is {Significant(100 * Math.Abs(change) / sweep)} % "
            + "of its sweep. Unless the drift was steady, R may be off by a similar fraction, and the uncertainty does not allow for that.");
    }

    private double Reachable(double h) => Math.Clamp(h, rig.Stage.LowestTarget, rig.Stage.Max);

    /// <summary>How far the spot of a point has moved, and the standard uncertainty of that.</summary>
    private (double Change, double Noise) ChangeSince(ScanPoint before, Visit<MeasuredSpots> now)
    {
        var slope = tracker.Main.SlopeAt(before.H);
        var cosine = Math.Cos(tracker.Main.Deflection(before.H, before.Near.B));
        var fromSpot = before.Near.U > 0 ? before.Near.U.Value : UnstatedNoise;
        var fromStage = double.IsFinite(slope) ? tracker.Main.MagnificationAt(before.H) * (rig.Stage.U ?? 0) : 0;
        var fromAngle = (rig.Beam.UAngle ?? 0) * rig.Screen.Distance / (cosine * cosine);
        var ofOneVisit = double.Hypot(fromSpot, double.Hypot(fromStage, fromAngle));
        var moved = now.Screens[0].Main.Position.B - before.Near.B;
        return (moved - (double.IsFinite(slope) ? slope * (now.H - before.H) : 0), Math.Sqrt(2) * ofOneVisit);
    }
}
