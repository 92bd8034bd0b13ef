using LensScanner.Devices;
using MathNet.Numerics.Statistics;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>Measures two spots one at a time, with the carriage holding the edge of the PSD's chip in the gap between them.</summary>
/// <param name="points">How many points share the errors of the chip's model. They do not average out, so each point carries √n times its own.</param>
internal sealed class PsdSeparator(SpotReader reader, int points) : ISpotSeparator
{
    /// <summary>In mm: the most that the edge may pull a reading. Two like spots are then about one diameter apart.</summary>
    private const double MostPull = 0.02;

    /// <summary>The standard uncertainty of the correction for that pull, as a part of it, since no real spot is quite Gaussian.</summary>
    private const double UPull = 0.15;

    /// <summary>Points are planned as if the spots were this part of their predicted distance apart.</summary>
    private const double Caution = 0.9;

    /// <summary>In mm. A reading is taken again if the carriage was so far from its best place, or the pull so much more than it need be.</summary>
    private const double MostMisplacement = 0.4, MostExcessPull = 0.004;

    /// <summary>A spot's light changes by less than this factor from one sighting to the next. More is the other spot's, and less is an edge.</summary>
    private const double MostLightChange = 1.33;

    private const int MostTries = 4;

    private readonly PsdInspector _inspector = new(reader);
    private double _uScale = ProfileFit.UsualUScale / 4;

    /// <summary>The other spot's light over the main one's.</summary>
    private double? _lightRatio;

    private Chip Chip => _inspector.Chip;

    public Task<Inspection> InspectAsync(double expected, Search search, CancellationToken cancellation) =>
        _inspector.InspectAsync(expected, search, cancellation);

    public Task<Inspection> ReinspectAsync(SpotEstimate expected, Search search, CancellationToken cancellation) =>
        _inspector.ReinspectAsync(expected, search, cancellation);

    public Task<SpotEstimate?> FindAnotherAsync(SpotEstimate known, CancellationToken cancellation) => _inspector.FindAnotherAsync(known, cancellation);

    public Task<MeasuredSpot> MeasureBlendAsync(double expected, Search search, ReadingNoise noise, CancellationToken cancellation) =>
        reader.MeasureAsync(expected, search, noise, cancellation);

    public void NoteSwap() => _lightRatio = 1 / _lightRatio;

    public bool Separates(SpotEstimate one, SpotEstimate other)
    {
        if (!double.IsFinite(one.B + other.B))
        {
            return true;
        }

        var nearer = other with { B = one.B + (Caution * (other.B - one.B)) };
        return LeastPull(one, nearer) <= MostPull && LeastPull(nearer, one) <= MostPull;
    }

    public double FirstPlace(PairRequest request) =>
        IsOtherFirst(request) ? Chip.PlaceFor(request.Other, request.Main) : Chip.PlaceFor(request.Main, request.Other);

    public async Task<MeasuredSpots> MeasureAsync(PairRequest request, CancellationToken cancellation)
    {
        if (await TryFollowAsync(request, cancellation) is { } spots)
        {
            return spots;
        }

        // They were not where they should be, so they are found afresh. Their order tells which is which.
        var found = await InspectAsync(request.Main.B, request.Search, cancellation);
        var again = request with { Main = found.Whole };
        if (found.Pair is var (lower, upper))
        {
            var isMainLower = request.Main.B < request.Other.B;
            again = request with { Main = isMainLower ? lower : upper, Other = isMainLower ? upper : lower };
        }
        else if (Math.Abs(found.Whole.B - request.Other.B) < Chip.High)
        {
            throw IsDimmed(found.Whole.Light, request.Main.Light) ? SpotLostException.For(SpotState.Dark) : new SpotsOverlapException();
        }

        return await TryFollowAsync(again, cancellation) ?? throw new SpotsOverlapException();
    }

    /// <summary>
    /// Moves both spots together from one side of the chip to the other. That measures its scale against the carriage's, where the
    /// readings will be taken. Their common centroid also weighs them, far more finely than a level in whole percent.
    /// </summary>
    public async Task CalibrateAsync(SpotEstimate main, SpotEstimate other, CancellationToken cancellation)
    {
        const double Clearance = 4, LeastSwing = 1;
        var (lower, upper) = main.B < other.B ? (main, other) : (other, main);
        var lowest = upper.B + (Clearance * upper.Sigma) - Chip.High;
        var highest = lower.B - (Clearance * lower.Sigma) - Chip.Low;
        if (highest - lowest > 2 * LeastSwing && await new ChipGauge(reader).MeasureScaleAsync(lowest, highest, cancellation) is var (scale, uScale))
        {
            _inspector.Chip = Chip with { Scale = scale };
            _uScale = uScale;
        }

        var spots = await MeasureAsync(new PairRequest(main, other, WantsOther: true, Search.None, new(), new()), cancellation);
        if (spots.Other is not null)
        {
            _lightRatio = await new ChipGauge(reader).WeighAsync(Chip, spots.Main.Estimate, spots.Other.Estimate, cancellation);
        }
    }

    private static bool IsDimmed(double light, double expected) => (light + PsdInspector.LevelStep) * MostLightChange < expected;

    private static bool IsSwollen(double light, double expected) => light - PsdInspector.LevelStep > expected * MostLightChange;

    private double LeastPull(SpotEstimate spot, SpotEstimate other) => Chip.Pull(Chip.PlaceFor(spot, other), spot, other);

    /// <summary>The carriage begins with the nearer spot, and so crosses between them once for each point.</summary>
    private bool IsOtherFirst(PairRequest request) =>
        request.WantsOther && Math.Abs(request.Other.B - reader.Place) < Math.Abs(request.Main.B - reader.Place);

    private async Task<MeasuredSpots?> TryFollowAsync(PairRequest request, CancellationToken cancellation)
    {
        try
        {
            return await FollowAsync(request, cancellation);
        }
        catch (SpotLostException lost) when (lost.State == SpotState.Saturated && request.Main.Light < 1)
        {
            // Neither spot saturates the chip alone, so both were on it.
            return null;
        }
    }

    /// <returns>Null if the spots are too far from where they were expected to be sure of them.</returns>
    private async Task<MeasuredSpots?> FollowAsync(PairRequest request, CancellationToken cancellation)
    {
        var main = request.Main;
        var other = request.Other;
        var isOtherFirst = IsOtherFirst(request);
        MeasuredSpot? mainRead = null, otherRead = null;
        var wantsOther = request.WantsOther;
        for (var attempt = 1; attempt <= MostTries; attempt++)
        {
            if (wantsOther && isOtherFirst)
            {
                otherRead ??= await ReadAsync(other, main, request.OtherNoise, cancellation);
            }

            mainRead ??= await ReadAsync(main, other, request.MainNoise, cancellation);
            if (mainRead is null)
            {
                var isMisplaced = otherRead is not null || request.Search != Search.None;
                return isMisplaced ? null : throw reader.NotFound(main.B, SpotState.Dark);
            }

            if (wantsOther && !isOtherFirst)
            {
                otherRead ??= await ReadAsync(other, main, request.OtherNoise, cancellation);
            }

            wantsOther = otherRead is not null;
            (main, other) = Unmix(main, other, mainRead, otherRead);
            if (IsSwollen(LightOf(mainRead, main), request.Main.Light) || (otherRead is not null && IsSwollen(LightOf(otherRead, other), request.Other.Light)))
            {
                return null;
            }

            var isLast = attempt == MostTries;
            mainRead = IsWellPlaced(mainRead, main, other, isLast) ? mainRead : null;
            otherRead = otherRead is not null && IsWellPlaced(otherRead, other, main, isLast) ? otherRead : null;
            if (mainRead is not null && (otherRead is not null || !wantsOther))
            {
                return Conclude(request, Corrected(mainRead, main, other), otherRead is null ? null : Corrected(otherRead, other, main));
            }
        }

        return null;
    }

    private MeasuredSpots Conclude(PairRequest request, MeasuredSpot main, MeasuredSpot? other)
    {
        // At the lens's rim only a part of the beam comes back, from the wrong place.
        if (other is null || IsDimmed(other.Estimate.Light, request.Other.Light))
        {
            return new MeasuredSpots(main, null);
        }

        var light = _lightRatio * main.Position.Light ?? other.Position.Light;
        return new MeasuredSpots(main, other with { Position = other.Position with { Light = light } });
    }

    /// <returns>Null if the chip is dark there.</returns>
    private async Task<MeasuredSpot?> ReadAsync(SpotEstimate spot, SpotEstimate other, ReadingNoise noise, CancellationToken cancellation)
    {
        var at = await reader.MoveAsync(Chip.PlaceFor(spot, other), cancellation);
        if ((await reader.Detector.ReadAsync(cancellation)).State == SpotState.Dark)
        {
            return null;
        }

        try
        {
            return await reader.ReadSeriesAsync(at, noise, mayBeClipped: true, cancellation);
        }
        catch (SpotLostException lost) when (lost.State == SpotState.Dark)
        {
            return null;
        }
    }

    /// <summary>Finds the places of the spots for which the chip would read as it did. Each hardly affects the other, so this settles at once.</summary>
    private (SpotEstimate Main, SpotEstimate Other) Unmix(SpotEstimate main, SpotEstimate other, MeasuredSpot mainRead, MeasuredSpot? otherRead)
    {
        const int Rounds = 8;
        for (var round = 0; round < Rounds; round++)
        {
            main = Improved(main, other, mainRead);
            other = otherRead is null ? other : Improved(other, main, otherRead);
        }

        return (main, other);

        SpotEstimate Improved(SpotEstimate spot, SpotEstimate beside, MeasuredSpot read) =>
            spot with { B = spot.B + (Chip.Scale * (read.Raw.X.Mean() - Chip.Read(read.Raw.Carriage!.Value, spot, beside).X)) };
    }

    private double LightOf(MeasuredSpot read, SpotEstimate spot) => read.Raw.Level.Mean() / Chip.Read(read.Raw.Carriage!.Value, spot with { Light = 1 }).Level;

    private bool IsWellPlaced(MeasuredSpot read, SpotEstimate spot, SpotEstimate other, bool isLastTry)
    {
        var carriage = read.Raw.Carriage!.Value;
        var best = reader.Clamp(Chip.PlaceFor(spot, other));
        var pull = Chip.Pull(carriage, spot, other);
        var isNearBest = Math.Abs(carriage - best) <= MostMisplacement && pull <= Chip.Pull(best, spot, other) + MostExcessPull;
        return pull <= MostPull + MostExcessPull && (isNearBest || isLastTry);
    }

    private MeasuredSpot Corrected(MeasuredSpot read, SpotEstimate spot, SpotEstimate other)
    {
        const double Nudge = 0.01;
        var carriage = read.Raw.Carriage!.Value;

        // A spot that the edges cut moves its reading by less than it moves itself.
        var response = (Chip.Read(carriage, spot with { B = spot.B + Nudge }, other).X - Chip.Read(carriage, spot, other).X) / Nudge;
        var shared = double.Hypot(UPull * Chip.Pull(carriage, spot, other), _uScale * (spot.B - carriage));
        var u = read.Position.U is { } random ? double.Hypot(random / response, shared * Math.Sqrt(points)) : default(double?);
        return new MeasuredSpot(read.Position with { B = spot.B, U = u, Light = LightOf(read, spot) }, read.Raw, spot.Sigma);
    }
}
