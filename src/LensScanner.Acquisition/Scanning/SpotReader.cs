using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>There is no spot to measure. It may come back.</summary>
internal sealed class SpotLostException(string message) : RigFaultException(message);

/// <summary>The spot has gone where the detector cannot follow, and will only go farther with h.</summary>
internal sealed class SpotOutOfReachException(string message) : RigFaultException(message);

/// <summary>Measures the spot on one screen, with a detector that may ride on a carriage.</summary>
internal sealed class SpotReader(RigContext context, IDetector detector, DetectorSettings settings, IAxis? carriage, AxisSettings? travel)
{
    /// <summary>A PSD is truest near its middle, so the carriage keeps the spot within this part of the half-width.</summary>
    private const double Middle = 0.2;

    private const int MostTries = 4;

    /// <summary>How many steps of a search go to each side of where a spot that has been followed should be.</summary>
    private const int NearbySteps = 3;

    /// <param name="expected">Where the spot should be, if that can be told.</param>
    /// <param name="search">Whether to look elsewhere if it is not there.</param>
    public async Task<(SpotPosition Spot, RawSpot Raw)> MeasureAsync(double? expected, bool search, CancellationToken cancellation)
    {
        var at = await FindAsync(expected, search, cancellation);
        var readings = new SpotReading[context.Rig.Settings.Scan.Readings];
        for (var attempt = 1; ; attempt++)
        {
            for (var i = 0; i < readings.Length; i++)
            {
                readings[i] = await detector.ReadAsync(cancellation);
            }

            var bad = Array.FindIndex(readings, reading => reading.State != SpotState.Good);
            var x = Array.ConvertAll(readings, reading => reading.X);
            var scatter = x.Length > 1 ? x.StandardDeviation() : 0;

            // A spot that is still swinging is read again. If it will not settle, its own scatter is its uncertainty.
            var isRestless = scatter > 4 * settings.U;
            if (bad < 0 && (!isRestless || attempt == MostTries))
            {
                var raw = new RawSpot(at, x, Array.ConvertAll(readings, reading => reading.Y), Array.ConvertAll(readings, reading => reading.Level));
                return (new SpotPosition((at ?? 0) + x.Mean(), Uncertainty(isRestless ? scatter : settings.U, x)), raw);
            }

            if (attempt == MostTries)
            {
                throw Lost(readings[bad].State);
            }

            await SettleAsync(cancellation);
        }
    }

    private static SpotLostException Lost(SpotState state) => new(state switch
    {
        SpotState.Saturated => "the detector is saturated, so dim the laser",
        SpotState.Clipped => "the spot is on the detector's edge",
        _ => "the detector sees no beam",
    });

    /// <summary>On a carriage, the detector's own scale touches only the small reading, which differs from point to point.</summary>
    private double? Uncertainty(double? ofOneReading, double[] x) => ofOneReading is not { } u ? null : Math.Sqrt(
        (u * u / x.Length) + Math.Pow(travel?.U ?? 0, 2) + Math.Pow(carriage is null ? 0 : x.Mean() * (settings.UScale ?? 0), 2));

    /// <summary>Brings the detector's middle to the spot, and gives the carriage's position.</summary>
    private async Task<double?> FindAsync(double? expected, bool search, CancellationToken cancellation)
    {
        var worst = SpotState.Dark;
        foreach (var place in Places(expected, search))
        {
            var (at, seen) = await LookAsync(place, cancellation);
            for (var moves = 0; at is { } here && seen.State is SpotState.Good or SpotState.Clipped && moves < MostTries; moves++)
            {
                var better = Clamp(here + seen.X);
                if (!(Math.Abs(better - here) > Middle * detector.HalfWidth) && (seen.State == SpotState.Good || better == here))
                {
                    break;
                }

                (at, seen) = await LookAsync(better, cancellation);
            }

            if (seen.State == SpotState.Good)
            {
                return at;
            }

            worst = seen.State == SpotState.Dark ? worst : seen.State;
            if (seen.State == SpotState.Saturated)
            {
                break;
            }
        }

        // Past this part of its width a detector begins to lose the spot.
        var (low, high) = ((travel?.LowestTarget ?? 0) - (0.8 * detector.HalfWidth), (travel?.Max ?? 0) + (0.8 * detector.HalfWidth));
        throw worst != SpotState.Saturated && (expected < low || expected > high)
            ? new SpotOutOfReachException($"the spot would be near b = {Significant(expected!.Value, 3)} mm, beyond the detector's reach")
            : worst == SpotState.Dark && travel is not null && (expected < low + (0.1 * (high - low)) || expected > high - (0.1 * (high - low)))
                ? new SpotLostException("the detector sees no beam, and the spot may have run past the end of the carriage's travel")
            : Lost(worst);
    }

    /// <summary>Where to look, nearest first. Neighbouring looks overlap, so that no spot falls between them.</summary>
    private IEnumerable<double> Places(double? expected, bool search)
    {
        var (start, step) = (Clamp(expected ?? 0), 1.5 * detector.HalfWidth);
        var steps = travel is null || !search ? 0 : expected is null ? (int)Math.Ceiling((travel.Max - travel.Min) / step) : NearbySteps;
        return Enumerable.Range(0, (2 * steps) + 1).Select(i => Clamp(start + (step * ((i + 1) / 2) * (i % 2 == 0 ? -1 : 1)))).Distinct();
    }

    private double Clamp(double place) => travel is null ? 0 : Math.Clamp(place, travel.LowestTarget, travel.Max);

    private async Task<(double? At, SpotReading Seen)> LookAsync(double place, CancellationToken cancellation)
    {
        double? at = carriage is null ? null : await carriage.MoveToAsync(place, cancellation);
        await SettleAsync(cancellation);

        // The first reading may be from before the move. It is never kept, and is believed only if the spot is where it should be.
        var seen = await detector.ReadAsync(cancellation);
        var isAsExpected = seen.State == SpotState.Good && (carriage is null || Math.Abs(seen.X) <= Middle * detector.HalfWidth);
        return (at, isAsExpected ? seen : await detector.ReadAsync(cancellation));
    }

    private Task SettleAsync(CancellationToken cancellation) => context.DelayAsync(TimeSpan.FromSeconds(context.Rig.Settings.Scan.Settle), cancellation);
}
