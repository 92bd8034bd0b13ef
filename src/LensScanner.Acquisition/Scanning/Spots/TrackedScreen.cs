using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>One screen, and the trails of the lens's reflections on it: first of its light as one spot, and of two once they are told apart.</summary>
/// <param name="separator">Null for a detector that cannot tell two spots apart.</param>
/// <param name="distance">From this screen to the lens.</param>
internal sealed class TrackedScreen(SpotReader reader, ISpotSeparator? separator, StageLoad load, double distance)
{
    /// <summary>In rad. A beam that is deflected by more makes a long spot, and meets the detector's housing.</summary>
    private const double SteepestDeflection = 0.87;

    private SpotTrail? _main;

    public SpotReader Reader => reader;

    public ISpotSeparator? Separator => separator;

    /// <summary>Of all the light, taken as one spot.</summary>
    public SpotTrail Whole { get; } = new(load, distance);

    /// <summary>The reflection that every point has.</summary>
    public SpotTrail Main => _main ?? Whole;

    public SpotTrail? Other { get; private set; }

    /// <summary>Whether the light is known to be two reflections that cannot be told apart.</summary>
    public bool IsBlended { get; set; }

    public void BeginPair(double h, SpotEstimate main, SpotEstimate other)
    {
        _main = new SpotTrail(load, distance);
        _main.Add(h, main);
        Other = new SpotTrail(load, distance);
        Other.Add(h, other);
    }

    public void EndPair()
    {
        _main = null;
        Other = null;
    }

    public void SwapPair()
    {
        (_main, Other) = (Other, _main);
        separator!.NoteSwap();
    }

    public bool Reaches(SpotTrail trail, double h)
    {
        var spot = trail.Expect(h);
        return reader.Reaches(spot) && Math.Abs(trail.Deflection(h, spot.B)) <= SteepestDeflection;
    }

    public bool SeparatesAt(double h) => Other is null || separator!.Separates(Main.Expect(h), Other.Expect(h));

    /// <summary>Where the light should be. Before it has been seen, that is where the beam goes out.</summary>
    public double ExpectedB(double h) => Main.IsEmpty ? (load == StageLoad.Beam ? h : 0) : Main.Expect(h).B;

    /// <summary>Where the carriage goes first for a point.</summary>
    public double FirstPlace(double h) =>
        reader.Clamp(Other is null ? ExpectedB(h) : separator!.FirstPlace(RequestAt(h, Search.None)));

    public async Task<MeasuredSpots> MeasureAsync(double h, Search search, CancellationToken cancellation)
    {
        if (Other is not null)
        {
            var request = RequestAt(h, search);
            if (!reader.Reaches(request.Main) && reader.NotFound(request.Main.B, Devices.SpotState.Dark) is SpotOutOfReachException beyond)
            {
                throw beyond;
            }

            return await separator!.MeasureAsync(request, cancellation);
        }

        var spot = IsBlended
            ? await separator!.MeasureBlendAsync(ExpectedB(h), search, Main.Noise, cancellation)
            : await reader.MeasureAsync(ExpectedB(h), search, Main.Noise, cancellation);
        return new MeasuredSpots(spot, null);
    }

    public void Record(double h, MeasuredSpots spots)
    {
        Main.Add(h, spots.Main.Estimate);
        if (spots.Other is not null)
        {
            Other!.Add(h, spots.Other.Estimate);
        }
    }

    private PairRequest RequestAt(double h, Search search)
    {
        // A spot that does not return is only very far away.
        const double FarAway = 1e6;
        SpotEstimate Finite(SpotEstimate spot) => spot with { B = Math.Clamp(spot.B, -FarAway, FarAway) };
        return new PairRequest(Finite(Main.Expect(h)), Finite(Other!.Expect(h)), Reaches(Other, h), search, Main.Noise, Other.Noise);
    }
}
