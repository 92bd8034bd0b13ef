using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Keeps the detector under the spot of a parked beam.</summary>
internal sealed class SpotFollower(ScanContext context)
{
    /// <summary>Every move is a gap in the record, so the spot may use this much of the half-width before the carriage follows.</summary>
    private const double Slack = 0.7;

    private readonly SpotReader _reader = new(context, context.Rig.Detector, context.Rig.Settings.Detector, context.Rig.Carriage, context.Rig.Settings.Carriage);

    /// <summary>Null on a rig with no carriage.</summary>
    public double? Carriage { get; private set; }

    /// <summary>Whether the spot is near the edge, and the carriage has room to do something about it.</summary>
    public bool ShouldFollow(double x) => Carriage is { } at && Math.Abs(x) > Slack * context.Rig.Detector.HalfWidth && Math.Abs(Reachable(at + x) - at) > 0.1 * Math.Abs(x);

    public async Task MoveToAsync(double b, CancellationToken cancellation)
    {
        Carriage = context.Rig.Carriage is { } carriage ? await carriage.MoveToAsync(Reachable(b), cancellation) : null;
        await context.DelayAsync(TimeSpan.FromSeconds(context.Rig.Settings.Scan.Settle), cancellation);

        // The first reading may be from before the move.
        await context.Rig.Detector.ReadAsync(cancellation);
    }

    /// <summary>Looks near where the spot was, and then everywhere. If it is nowhere, the carriage waits where it was.</summary>
    public async Task SearchAsync(double lastSeen, CancellationToken cancellation)
    {
        // A controller that has restarted has switched the laser off, and says so only when asked.
        await context.Rig.Stage.ReadPositionAsync(cancellation);
        if (context.Rig.Carriage is not null && !await FindAsync(Reachable(lastSeen), cancellation) && !await FindAsync(null, cancellation))
        {
            await MoveToAsync(lastSeen, cancellation);
        }
    }

    private async Task<bool> FindAsync(double? expected, CancellationToken cancellation)
    {
        try
        {
            Carriage = (await _reader.MeasureAsync(expected, search: true, cancellation)).Raw.Carriage;
            return true;
        }
        catch (RigFaultException error) when (error is SpotLostException or SpotOutOfReachException)
        {
            return false;
        }
    }

    private double Reachable(double b) => Math.Clamp(b, context.Rig.Settings.Carriage!.LowestTarget, context.Rig.Settings.Carriage.Max);
}
