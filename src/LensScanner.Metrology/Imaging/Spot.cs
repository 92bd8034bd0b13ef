using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Imaging;

/// <summary>Reasons to doubt a spot's position.</summary>
[Flags]
internal enum SpotFlaws
{
    None = 0,
    Saturated = 1,
    Clipped = 2,

    /// <summary>Other light overlaps the spot and cannot be told from it.</summary>
    GhostTooClose = 4,

    /// <summary>Another spot is about as bright, so this one may be the back face's.</summary>
    SecondSpot = 8,
}

/// <summary>A spot in a frame. Positions and sizes are in pixels.</summary>
/// <param name="Shape">The Gaussian that fits it, in the frame's counts.</param>
/// <param name="Level">The peak above the background, as a part of full scale.</param>
internal sealed record Spot(Quantity X, Quantity Y, Glow Shape, double Level, SpotFlaws Flaws)
{
    /// <summary>The share of a spot's peak or light above which another could be the one that is wanted.</summary>
    public const double RivalShare = 0.75;

    private static readonly (SpotFlaws Flaw, Warning Warning)[] Explanations =
    [
        (SpotFlaws.Saturated, new("saturated", "The spot saturates the camera; shorten the exposure or dim the laser.")),
        (SpotFlaws.Clipped, new("clipped", "The spot runs off the edge of the frame; move the camera or narrow the scan.")),
        (SpotFlaws.GhostTooClose, new(
            "ghost-too-close", "Other light, such as the lens's back reflection, overlaps the spot too closely to be separated from it.")),
        (SpotFlaws.SecondSpot, new(
            "second-spot", "A second spot has about as much light, as from bare glass. One picture cannot tell which is the front face's.")),
    ];

    /// <summary>Four standard deviations of the light along x, as ISO 11146 defines a beam's width.</summary>
    public double DiameterX => 4 * Shape.SigmaX;

    public double DiameterY => 4 * Shape.SigmaY;

    /// <summary>The sum of the spot's counts above the background.</summary>
    public double Light => Shape.Flux;

    /// <summary>Whether another spot's light lies on it, and was fitted or taken out.</summary>
    public bool IsOverlapped { get; init; }

    /// <summary>
    /// The part of each standard uncertainty that is due to the sensor's noise, and so averages away. The rest, from speckle and the
    /// form of the beam, comes back in every picture.
    /// </summary>
    public (double X, double Y) Noise { get; init; }

    public IReadOnlyList<Warning> Warnings => [.. Explanations.Where(entry => Flaws.HasFlag(entry.Flaw)).Select(entry => entry.Warning)];

    /// <summary>All the light counts as well as the peak, because a lens focuses its two reflections differently.</summary>
    public bool Rivals(Spot other) => Shape.Peak > RivalShare * other.Shape.Peak || Light > RivalShare * other.Light;
}

/// <summary>What a frame shows. Levels are parts of full scale.</summary>
/// <param name="Spots">The most light first.</param>
/// <param name="Background">At the frame's middle.</param>
/// <param name="Brightest">The highest level, hot pixels and known spots aside. It tells a burnt-out frame from an empty one.</param>
internal sealed record SpotSurvey(IReadOnlyList<Spot> Spots, double Background, double Brightest)
{
    /// <summary>Video stops at 92 % of full scale.</summary>
    private const double NearFullScale = 0.9;

    public bool IsBurntOut => Brightest > NearFullScale;

    /// <summary>The spot with the highest peak, flawed if another rivals it. Null if there is none.</summary>
    public Spot? Main
    {
        get
        {
            var main = Spots.MaxBy(spot => spot.Shape.Peak);
            var hasRival = Spots.Any(spot => !ReferenceEquals(spot, main) && spot.Rivals(main!));
            return hasRival ? main! with { Flaws = main.Flaws | SpotFlaws.SecondSpot } : main;
        }
    }
}
