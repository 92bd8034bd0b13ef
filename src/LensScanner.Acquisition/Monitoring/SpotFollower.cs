using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Scanning.Spots;
using LensScanner.Devices;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Keeps the detector under the spot of a parked beam.</summary>
/// <param name="separation">How far the back face's spot is from it. Null if there is none that can be kept clear of.</param>
internal sealed class SpotFollower(RigContext context, double? separation)
{
    /// <summary>Every move is a gap in the record, so the spot may use this much of the half-width before the carriage follows.</summary>
    private const double Slack = 0.7;

    private const int NearbySteps = 2;

    /// <summary>A PSD's level grows by more than this factor only if the back face's spot has come onto the chip too.</summary>
    private const double MostLightGain = 1.25;

    /// <summary>Null on a rig with no carriage.</summary>
    public double? Carriage { get; private set; }

    /// <summary>Whether the spot is near the edge, and the carriage has room to do something about it.</summary>
    public bool ShouldFollow(double x) =>
        Carriage is { } at && Math.Abs(x) > Slack * context.Rig.Detector.HalfWidth && Math.Abs(Reachable(at + x) - at) > 0.1 * Math.Abs(x);

    /// <summary>Reads the front face's spot.</summary>
    /// <param name="last">Where it was last, and its light when the beam was parked.</param>
    /// <exception cref="SpotLostException">The back face's spot is in the way.</exception>
    public async Task<SpotReading> ReadAsync(SpotPosition last, CancellationToken cancellation)
    {
        if (separation is not { } apart)
        {
            return await context.Rig.Detector.ReadAsync(cancellation);
        }

        var reading = await context.Rig.Detector.ReadAllAsync(cancellation);
        double Miss(double x) => Math.Abs((Carriage ?? 0) + x - last.B);
        var nearest = reading.Spots?.MinBy(spot => Miss(spot.X));
        if (nearest is not null)
        {
            reading = new SpotReading(nearest.State, nearest.X, nearest.Y, reading.Level);
        }

        var isMixed = nearest is null ? reading.Level - PsdInspector.LevelStep > MostLightGain * last.Light : nearest.Overlap == SpotOverlap.Unresolved;
        if (reading.State == SpotState.Good && (isMixed || Miss(reading.X) > apart / 2))
        {
            throw new SpotLostException("the front and back spots cannot be distinguished");
        }

        return reading;
    }

    public async Task MoveToAsync(double b, CancellationToken cancellation)
    {
        Carriage = context.Rig.Carriage is { } carriage ? await carriage.MoveToAsync(Reachable(b), cancellation) : null;
        await context.DelayAsync(TimeSpan.FromSeconds(context.Rig.Settings.Scan.Settle), cancellation);

        // The first reading may be from before the move.
        await LookAsync(cancellation);
    }

    /// <summary>If the spot is nowhere, the carriage waits where it was.</summary>
    /// <param name="everywhere">Whether to sweep the whole travel, or to look only beside where the spot was.</param>
    /// <param name="isTooLate">Ends the search.</param>
    public async Task SearchAsync(double lastSeen, bool everywhere, Func<bool> isTooLate, CancellationToken cancellation)
    {
        // A controller that has restarted has switched the laser off, and says so only when asked.
        await context.Rig.Stage.ReadPositionAsync(cancellation);
        if (context.Rig.Settings.Carriage is not { } travel)
        {
            return;
        }

        // Neighbouring looks overlap, so that no spot falls between them. One side after the other is the least travel.
        var step = 1.5 * context.Rig.Detector.HalfWidth;
        var steps = everywhere ? (int)Math.Ceiling((travel.Max - travel.Min) / step) : NearbySteps;
        var places = new[] { step, -step }.SelectMany(stride => Enumerable.Range(1, steps).Select(i => Reachable(lastSeen + (i * stride))));
        foreach (var place in places.Where(place => !(Math.Abs(place - lastSeen) > separation / 2)).Distinct().TakeWhile(_ => !isTooLate()))
        {
            await MoveToAsync(place, cancellation);
            if ((await LookAsync(cancellation)).State != SpotState.Dark)
            {
                return;
            }
        }

        await MoveToAsync(lastSeen, cancellation);
    }

    private Task<SpotReading> LookAsync(CancellationToken cancellation) =>
        separation is null ? context.Rig.Detector.ReadAsync(cancellation) : context.Rig.Detector.ReadAllAsync(cancellation);

    private double Reachable(double b) => Math.Clamp(b, context.Rig.Settings.Carriage!.LowestTarget, context.Rig.Settings.Carriage.Max);
}
