using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>How far to look for a spot that is not where it should be.</summary>
internal enum Search
{
    None,
    Nearby,

    /// <summary>As far as the spot of any lens goes within a few mm of its axis.</summary>
    Wide,

    Everywhere,
}

/// <summary>Moves one screen's detector and reads it. Positions are on the scale of b.</summary>
internal sealed class SpotReader(RigContext context, IDetector detector, DetectorSettings settings, IAxis? carriage, AxisSettings? travel)
{
    /// <summary>A PSD is truest near its middle, and a wide spot fits only there. So the spot is kept within this part of the half-width.</summary>
    private const double Middle = 0.2;

    private const int MostTries = 4;

    /// <summary>In half-widths. Neighbouring looks of a search overlap, so that no spot falls between them.</summary>
    private const double SearchStep = 1.5;

    private const int NearbySteps = 3;
    private const int WideSteps = 6;

    /// <summary>Readings that scatter by more than this many times their uncertainty show a spot that is still swinging.</summary>
    private const double RestlessScatter = 4;

    /// <summary>The level below which a PSD's electronics add to the noise that the rig file states.</summary>
    private const double FaintLevel = 0.15;

    /// <summary>Past this part of its half-width a detector begins to lose the spot.</summary>
    private const double UsablePart = 0.8;

    /// <summary>A spot that is lost in this outer part of the carriage's travel may only have run past its end.</summary>
    private const double EndOfTravel = 0.1;

    /// <summary>A move that has been made already, together with the stage's.</summary>
    private (double Target, double At)? _arrived;

    public IDetector Detector => detector;

    public DetectorSettings Settings => settings;

    public IAxis? Carriage => carriage;

    /// <summary>The random uncertainty of the carriage's position.</summary>
    public double UCarriage => travel?.U ?? 0;

    /// <summary>Where the carriage was last sent.</summary>
    public double Place { get; private set; }

    public int Readings => context.Rig.Settings.Scan.Readings;

    /// <summary>How many series of readings have found the spot moving.</summary>
    public int RestlessSeries { get; private set; }

    /// <summary>Whether the whole of a spot can be brought onto the detector.</summary>
    public bool Reaches(SpotEstimate spot)
    {
        const double HalfSpot = 3, Border = 0.97;
        return travel is null
            ? Math.Abs(spot.B) + (HalfSpot * spot.Sigma) <= Border * detector.HalfWidth
            : spot.B >= travel.LowestTarget && spot.B <= travel.Max;
    }

    /// <summary>The nearest place that the carriage can go to.</summary>
    public double Clamp(double place) => travel is null ? 0 : Math.Clamp(place, travel.LowestTarget, travel.Max);

    /// <summary>Tells it that the carriage has just been moved for it.</summary>
    public void NoteArrival(double target, double at) => _arrived = (target, at);

    /// <summary>Measures a spot that is alone, with the detector's middle on it.</summary>
    public async Task<MeasuredSpot> MeasureAsync(double? expected, Search search, ReadingNoise noise, CancellationToken cancellation)
    {
        var at = await CentreAsync(expected, search, cancellation);
        return await ReadSeriesAsync(at, noise, mayBeClipped: false, cancellation);
    }

    /// <summary>Moves, settles, and drops a reading, as the first may be from before the move.</summary>
    /// <returns>Where the carriage stands, if there is one.</returns>
    public async Task<double?> MoveAsync(double place, CancellationToken cancellation)
    {
        var at = await ArriveAsync(place, cancellation);
        await detector.ReadAsync(cancellation);
        return at;
    }

    /// <summary>Moves and settles.</summary>
    public async Task<double?> ArriveAsync(double place, CancellationToken cancellation)
    {
        var arrived = _arrived;
        _arrived = null;
        Place = Clamp(place);
        double? at = null;
        if (carriage is not null)
        {
            at = arrived?.Target == Place ? arrived.Value.At : await carriage.MoveToAsync(Place, cancellation);
        }

        await SettleAsync(cancellation);
        return at;
    }

    /// <summary>Averages the readings of one point where the carriage stands.</summary>
    /// <param name="mayBeClipped">Whether the caller has put the spot by the chip's edge, and corrects for that.</param>
    public async Task<MeasuredSpot> ReadSeriesAsync(double? at, ReadingNoise noise, bool mayBeClipped, CancellationToken cancellation)
    {
        var readings = new SpotReading[Readings];
        for (var attempt = 1; ; attempt++)
        {
            for (var i = 0; i < readings.Length; i++)
            {
                readings[i] = await detector.ReadAsync(cancellation);
            }

            var bad = Array.FindIndex(readings, reading => reading.State != SpotState.Good && !(mayBeClipped && reading.State == SpotState.Clipped));
            if (bad >= 0 && attempt == MostTries)
            {
                throw SpotLostException.For(readings[bad].State);
            }

            if (bad < 0 && Average(at, readings, noise, acceptsRestless: attempt == MostTries) is { } spot)
            {
                return spot;
            }

            await SettleAsync(cancellation);
        }
    }

    /// <summary>A spot that is still swinging is read again. If it will not settle, its own scatter is its uncertainty.</summary>
    /// <returns>Null if the spot is swinging and that is not accepted.</returns>
    public MeasuredSpot? Average(double? at, SpotReading[] readings, ReadingNoise noise, bool acceptsRestless)
    {
        var raw = new RawSpot(
            at, Array.ConvertAll(readings, reading => reading.X), Array.ConvertAll(readings, reading => reading.Y), Array.ConvertAll(readings, reading => reading.Level));
        var pictured = readings.Select(reading => reading.Spots is [var first, ..] ? first : null).OfType<ResolvedSpot>().ToList();
        var ofOne = settings.U;
        if (pictured.Count > 0 && ofOne is { } stated)
        {
            ofOne = double.Hypot(stated, pictured.Average(spot => spot.U));
        }
        else if (raw.Level.Mean() < FaintLevel && ofOne is not null)
        {
            noise.Add(raw.X);
            noise.Add(raw.Y);
            ofOne = Math.Max(ofOne.Value, noise.Pooled);
        }

        var scatter = raw.X.Length > 1 ? raw.X.StandardDeviation() : 0;
        if (scatter > RestlessScatter * ofOne)
        {
            if (!acceptsRestless)
            {
                return null;
            }

            RestlessSeries++;
            ofOne = scatter;
        }

        var speckle = pictured.Count > 0 ? pictured.Average(spot => spot.UFixed) : 0;
        var position = new SpotPosition((at ?? 0) + raw.X.Mean(), ofOne is { } u ? Uncertainty(u, speckle, raw.X) : null)
        {
            Carriage = at,
            Across = raw.Y.Mean(),
            Light = pictured.Count > 0 ? pictured.Average(spot => spot.Light) : raw.Level.Mean(),
        };
        return new MeasuredSpot(position, raw, pictured.Count > 0 ? pictured.Average(spot => spot.DiameterX) / 4 : 0);
    }

    /// <summary>Where to look: the nearest places first, and then along one side and the other, which is the least travel.</summary>
    public IEnumerable<double> Places(double expected, Search search)
    {
        var start = Clamp(expected);
        var step = SearchStep * detector.HalfWidth;
        var steps = travel is null ? 0 : search switch
        {
            Search.None => 0,
            Search.Nearby => NearbySteps,
            Search.Wide => WideSteps,
            _ => (int)Math.Ceiling((travel.Max - travel.Min) / step),
        };
        var farther = Enumerable.Range(2, Math.Max(0, steps - 1)).ToList();
        int[] nearest = steps == 0 ? [0] : [0, 1, -1];
        return nearest.Concat(farther.Select(count => -count)).Concat(farther).Select(count => Clamp(start + (count * step))).Distinct();
    }

    /// <summary>Why a spot was not found.</summary>
    /// <param name="worst">The most telling state that the search saw.</param>
    public RigFaultException NotFound(double? expected, SpotState worst)
    {
        var low = (travel?.LowestTarget ?? 0) - (UsablePart * detector.HalfWidth);
        var high = (travel?.Max ?? 0) + (UsablePart * detector.HalfWidth);
        if (worst != SpotState.Saturated && (expected < low || expected > high))
        {
            var where = double.IsFinite(expected!.Value) ? $"be near b = {Significant(expected.Value, 3)} mm" : "not return to the screen";
            return new SpotOutOfReachException($"the spot would {where}, beyond the detector's reach");
        }

        var end = EndOfTravel * (high - low);
        if (worst == SpotState.Dark && travel is not null && (expected < low + end || expected > high - end))
        {
            return new SpotLostException("the detector sees no beam, and the spot may have run past the end of the carriage's travel") { State = worst };
        }

        return SpotLostException.For(worst);
    }

    /// <summary>On a carriage, the detector's own scale touches only the small reading, which differs from point to point.</summary>
    private double Uncertainty(double ofOneReading, double speckle, double[] x)
    {
        var fromScale = carriage is null ? 0 : x.Mean() * (settings.UScale ?? 0);
        return Math.Sqrt((ofOneReading * ofOneReading / x.Length) + (UCarriage * UCarriage) + (fromScale * fromScale) + (speckle * speckle));
    }

    /// <summary>Brings the detector's middle to the spot, and gives the carriage's position.</summary>
    private async Task<double?> CentreAsync(double? expected, Search search, CancellationToken cancellation)
    {
        var worst = SpotState.Dark;
        foreach (var place in Places(expected ?? 0, search))
        {
            var (at, seen) = await LookAsync(place, cancellation);
            for (var moves = 0; moves < MostTries && at is { } here && ShouldMove(here, seen); moves++)
            {
                (at, seen) = await LookAsync(here + seen.X, cancellation);
            }

            if (seen.State == SpotState.Good)
            {
                return at;
            }

            if (seen.State == SpotState.Saturated)
            {
                throw SpotLostException.For(seen.State);
            }

            if (seen.State != SpotState.Dark)
            {
                worst = seen.State;
            }
        }

        throw NotFound(expected, worst);
    }

    private bool ShouldMove(double here, SpotReading seen)
    {
        var move = Math.Abs(Clamp(here + seen.X) - here);
        return (seen.State == SpotState.Good && move > Middle * detector.HalfWidth) || (seen.State == SpotState.Clipped && move > 0);
    }

    private async Task<(double? At, SpotReading Seen)> LookAsync(double place, CancellationToken cancellation)
    {
        var at = await ArriveAsync(place, cancellation);

        // The first reading may be from before the move. It is never kept, and is believed only if the spot is where it should be.
        var seen = await detector.ReadAsync(cancellation);
        var isAsExpected = seen.State == SpotState.Good && (carriage is null || Math.Abs(seen.X) <= Middle * detector.HalfWidth);
        return (at, isAsExpected ? seen : await detector.ReadAsync(cancellation));
    }

    private Task SettleAsync(CancellationToken cancellation) => context.DelayAsync(TimeSpan.FromSeconds(context.Rig.Settings.Scan.Settle), cancellation);
}
