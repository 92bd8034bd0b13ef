using LensScanner.Devices;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>Finds out how many spots a PSD on a carriage is looking at, and measures its chip on the way.</summary>
internal sealed class PsdInspector(SpotReader reader)
{
    /// <summary>In mm: how far the chip's edge is first taken to lie beyond the stated half-width, and how well that is known.</summary>
    private const double UsualMargin = 1;

    /// <summary>In mm: how well one profile gives the edges, at worst.</summary>
    private const double UMeasuredEdge = 0.05;

    /// <summary>In the spot's standard deviations. A quick check puts each edge this far from it, where any more light would show.</summary>
    private const double CheckDistance = 2.5;

    /// <summary>A quick check passes within this many standard uncertainties of a position, and this part of the level.</summary>
    private const double CheckTolerance = 5, LevelTolerance = 0.06;

    /// <summary>One count of a level that comes in whole percent.</summary>
    public const double LevelStep = 0.01;

    private readonly EdgeProfile _profile = new(reader);
    private double _uEdge = UsualMargin;

    public Chip Chip { get; set; } = new(-reader.Detector.HalfWidth - UsualMargin, reader.Detector.HalfWidth + UsualMargin, 1);

    public async Task<Inspection> InspectAsync(double expected, Search search, CancellationToken cancellation) =>
        await InspectAsync(await FindLightAsync(expected, search, cancellation), cancellation);

    public async Task<Inspection> ReinspectAsync(SpotEstimate expected, Search search, CancellationToken cancellation)
    {
        var look = await FindLightAsync(expected.B, search, cancellation);
        if (look.HasPosition && Math.Abs(look.Reading.X) > reader.Detector.HalfWidth / 4)
        {
            var centred = await _profile.LookAsync(look.Centroid, cancellation);
            look = centred.IsDark ? look : centred;
        }

        var spot = new SpotEstimate(look.Carriage + (Chip.Scale * look.Reading.X), expected.Sigma, look.Reading.Level);
        return look.HasPosition && await IsAloneAsync(spot, cancellation) ? new Inspection(spot) : await InspectAsync(look, cancellation);
    }

    public async Task<SpotEstimate?> FindAnotherAsync(SpotEstimate known, CancellationToken cancellation)
    {
        const double Extent = 4;
        foreach (var place in reader.Places(known.B, Search.Everywhere))
        {
            var onChip = Chip.High + (Extent * known.Sigma);
            if (Math.Abs(place - known.B) <= onChip || await _profile.LookAsync(place, cancellation) is not { IsDark: false } look)
            {
                continue;
            }

            var found = await InspectAsync(look, cancellation);
            SpotEstimate[] spots = found.Pair is var (lower, upper) ? [lower, upper] : [found.Whole];
            var farthest = spots.MaxBy(spot => Math.Abs(spot.B - known.B));
            if (Math.Abs(farthest.B - known.B) > Extent * known.Sigma)
            {
                return farthest;
            }
        }

        return null;
    }

    private async Task<ChipLook> FindLightAsync(double expected, Search search, CancellationToken cancellation)
    {
        foreach (var place in reader.Places(expected, search))
        {
            if (await _profile.LookAsync(place, cancellation) is { IsDark: false } look)
            {
                return look;
            }
        }

        throw reader.NotFound(expected, SpotState.Dark);
    }

    private async Task<Inspection> InspectAsync(ChipLook lit, CancellationToken cancellation)
    {
        var looks = await _profile.TakeAsync(lit, cancellation);

        // A beam that was blocked meanwhile would look like an edge.
        if ((await _profile.LookAsync(looks.MaxBy(look => look.Reading.Level).Carriage, cancellation)).IsDark)
        {
            throw SpotLostException.For(SpotState.Dark);
        }

        if (new ProfileFit(looks, reader.Settings, Chip, _uEdge).Solve() is not var (inspection, chip))
        {
            throw SpotLostException.For(lit.Reading.State == SpotState.Saturated ? SpotState.Saturated : SpotState.Clipped);
        }

        Chip = chip;
        _uEdge = UMeasuredEdge;
        return inspection;
    }

    /// <summary>Between them, the two looks cover a chip's width to each side of the spot.</summary>
    private async Task<bool> IsAloneAsync(SpotEstimate spot, CancellationToken cancellation)
    {
        var clearance = CheckDistance * spot.Sigma;
        foreach (var place in new[] { spot.B - Chip.High + clearance, spot.B - Chip.Low - clearance })
        {
            var look = await _profile.LookAsync(place, cancellation);
            var (level, x) = Chip.Read(look.Carriage, spot);
            var isInPlace = look.HasPosition && Math.Abs(look.Reading.X - x) <= CheckTolerance * ProfileFit.NoiseOfPosition(reader.Settings, level);
            if (!isInPlace || Math.Abs(look.Reading.Level - level) > (LevelTolerance * level) + LevelStep)
            {
                return false;
            }
        }

        return true;
    }
}
