using LensScanner.Devices;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>Takes both spots from a camera's pictures, and keeps their identities by where each was expected.</summary>
internal sealed class CameraSeparator(SpotReader reader) : ISpotSeparator
{
    /// <summary>Points are planned where the spots are this many times the sum of their standard deviations apart. A picture resolves 1.35.</summary>
    private const double LeastSeparation = 1.7;

    /// <summary>In mm, beside its own width: how far from its prediction a spot is still taken for the same.</summary>
    private const double MostMiss = 4;

    /// <summary>A spot's light changes by less than this factor from one sighting to the next. More is the other spot's, and less is an edge.</summary>
    private const double MostLightChange = 1.4;

    /// <summary>How well a picture gives a spot's width, as a part of it.</summary>
    private const double RelativeUSigma = 0.02;

    private const int MostTries = 4;

    public async Task<Inspection> InspectAsync(double expected, Search search, CancellationToken cancellation)
    {
        var worst = SpotState.Dark;
        foreach (var place in reader.Places(expected, search))
        {
            var at = await ArriveAsync(place, cancellation);
            var spots = await PictureAsync(cancellation);
            var good = spots.Where(spot => spot.State == SpotState.Good).Take(2).ToList();
            if (good.Count > 0)
            {
                return InspectionOf(at ?? 0, good);
            }

            worst = spots.Count > 0 ? spots[0].State : worst;
        }

        throw reader.NotFound(expected, worst);
    }

    public Task<Inspection> ReinspectAsync(SpotEstimate expected, Search search, CancellationToken cancellation) => InspectAsync(expected.B, search, cancellation);

    /// <summary>Each picture has shown the whole screen already.</summary>
    public Task<SpotEstimate?> FindAnotherAsync(SpotEstimate known, CancellationToken cancellation) => Task.FromResult<SpotEstimate?>(null);

    public Task CalibrateAsync(SpotEstimate main, SpotEstimate other, CancellationToken cancellation) => Task.CompletedTask;

    public void NoteSwap()
    {
        // Each picture gives both spots' light, so nothing is kept.
    }

    public bool Separates(SpotEstimate one, SpotEstimate other) =>
        !double.IsFinite(one.B + other.B) || Math.Abs(one.B - other.B) >= LeastSeparation * (one.Sigma + other.Sigma);

    public double FirstPlace(PairRequest request) => request.Main.B;

    public async Task<MeasuredSpots> MeasureAsync(PairRequest request, CancellationToken cancellation)
    {
        var at = await ArriveAsync(request.Main.B, cancellation);
        for (var attempt = 1; ; attempt++)
        {
            var mains = new List<SpotReading>();
            var others = new List<SpotReading>();
            for (var i = 0; i < reader.Readings; i++)
            {
                var reading = await reader.Detector.ReadAllAsync(cancellation);
                var (main, other) = Identify(reading.Spots ?? [], at ?? 0, request);
                mains.Add(ReadingOf(main, reading));
                if (other is not null)
                {
                    others.Add(ReadingOf(other, reading));
                }
            }

            var isLast = attempt == MostTries;
            if (reader.Average(at, [.. mains], request.MainNoise, isLast) is { } measured)
            {
                var hasOther = request.WantsOther && others.Count == mains.Count;
                return new MeasuredSpots(measured, hasOther ? reader.Average(at, [.. others], request.OtherNoise, acceptsRestless: true) : null);
            }
        }
    }

    public async Task<MeasuredSpot> MeasureBlendAsync(double expected, Search search, ReadingNoise noise, CancellationToken cancellation)
    {
        var at = await ArriveAsync(expected, cancellation);
        var readings = new SpotReading[reader.Readings];
        for (var i = 0; i < readings.Length; i++)
        {
            var reading = await reader.Detector.ReadAllAsync(cancellation);
            var good = (reading.Spots ?? []).Where(spot => spot.State == SpotState.Good).Take(2).ToList();
            if (good.Count == 0)
            {
                throw reader.NotFound(expected, reading.Spots is [var first, ..] ? first.State : SpotState.Dark);
            }

            var whole = Whole(0, good);
            readings[i] = ReadingOf(good[0] with { X = whole.B, Light = whole.Light }, reading);
        }

        return reader.Average(at, readings, noise, acceptsRestless: true)!;
    }

    private static SpotReading ReadingOf(ResolvedSpot spot, SpotReading picture) => new(SpotState.Good, spot.X, spot.Y, picture.Level) { Spots = [spot] };

    private static SpotEstimate EstimateOf(double at, ResolvedSpot spot) => new(at + spot.X, spot.DiameterX / 4, spot.Light);

    private static SpotEstimate Whole(double at, List<ResolvedSpot> spots)
    {
        var light = spots.Sum(spot => spot.Light);
        var centroid = spots.Sum(spot => spot.Light * spot.X) / light;
        var variance = spots.Sum(spot => spot.Light * (Math.Pow(spot.DiameterX / 4, 2) + Math.Pow(spot.X - centroid, 2))) / light;
        return new SpotEstimate(at + centroid, Math.Sqrt(variance), light);
    }

    private static Inspection InspectionOf(double at, List<ResolvedSpot> spots)
    {
        var whole = Whole(at, spots);
        var inspection = new Inspection(whole) { USigma = RelativeUSigma * whole.Sigma };
        if (spots.Count < 2 || !spots.TrueForAll(spot => spot.IsMeasurable))
        {
            return inspection;
        }

        return inspection with { Pair = (EstimateOf(at, spots.MinBy(spot => spot.X)!), EstimateOf(at, spots.MaxBy(spot => spot.X)!)) };
    }

    private static bool IsNear(double at, ResolvedSpot spot, SpotEstimate expected) => Math.Abs(at + spot.X - expected.B) <= MostMiss + spot.DiameterX;

    /// <summary>The assignment with the least squared misses keeps the two in their predicted order.</summary>
    private (ResolvedSpot Main, ResolvedSpot? Other) Identify(IReadOnlyList<ResolvedSpot> spots, double at, PairRequest request)
    {
        double Miss(ResolvedSpot spot, SpotEstimate expected) => Math.Pow(at + spot.X - expected.B, 2);
        var pairs = spots.Where(spot => IsNear(at, spot, request.Main))
            .SelectMany(_ => spots.Where(spot => IsNear(at, spot, request.Other)), (first, second) => (Main: first, Other: (ResolvedSpot?)second))
            .Where(pair => !ReferenceEquals(pair.Main, pair.Other))
            .ToList();
        var (main, other) = pairs.Count > 0
            ? pairs.MinBy(pair => Miss(pair.Main, request.Main) + Miss(pair.Other!, request.Other))
            : (spots.Where(spot => IsNear(at, spot, request.Main)).MinBy(spot => Miss(spot, request.Main)), null);
        if (main is not { State: SpotState.Good })
        {
            throw reader.NotFound(request.Main.B, main?.State ?? SpotState.Dark);
        }

        // A lone spot where two should be close together is the two as one.
        var isMerged = other is null && request.WantsOther && IsNear(at, main, request.Other) && main.Light * MostLightChange > request.Main.Light
            && (main.Light > request.Main.Light + (request.Other.Light / 2) || Miss(main, request.Other) < Math.Pow(main.DiameterX, 2));
        if (!main.IsMeasurable || isMerged)
        {
            throw new SpotsOverlapException();
        }

        var isOtherWhole = other is { IsMeasurable: true } && other.Light * MostLightChange >= request.Other.Light;
        return (main, isOtherWhole ? other : null);
    }

    private async Task<IReadOnlyList<ResolvedSpot>> PictureAsync(CancellationToken cancellation) => (await reader.Detector.ReadAllAsync(cancellation)).Spots ?? [];

    /// <summary>The first picture may be from before the move.</summary>
    private async Task<double?> ArriveAsync(double place, CancellationToken cancellation)
    {
        var at = await reader.ArriveAsync(place, cancellation);
        await reader.Detector.ReadAllAsync(cancellation);
        return at;
    }
}
