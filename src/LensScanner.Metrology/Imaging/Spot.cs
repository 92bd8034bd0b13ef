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

    /// <summary>Another spot is about as bright, so this one may be the ghost.</summary>
    SecondSpot = 8,
}

/// <summary>A spot in a frame. Positions and sizes are in pixels.</summary>
/// <param name="DiameterX">Four standard deviations of the light along x, as ISO 11146 defines a beam's width.</param>
/// <param name="Level">The peak above the background, as a part of full scale.</param>
internal sealed record Spot(Quantity X, Quantity Y, double DiameterX, double DiameterY, double Level, SpotFlaws Flaws)
{
    private static readonly (SpotFlaws Flaw, Warning Warning)[] Explanations =
    [
        (SpotFlaws.Saturated, new("saturated", "The spot saturates the camera; shorten the exposure or dim the laser.")),
        (SpotFlaws.Clipped, new("clipped", "The spot runs off the edge of the frame; move the camera or narrow the scan.")),
        (SpotFlaws.GhostTooClose, new(
            "ghost-too-close", "Other light, such as the lens's back reflection, overlaps the spot too closely to be separated from it.")),
        (SpotFlaws.SecondSpot, new(
            "second-spot", "A second spot has about as much light, so this may be the wrong one; blacken the lens's back face.")),
    ];

    public IReadOnlyList<Warning> Warnings => [.. Explanations.Where(entry => Flaws.HasFlag(entry.Flaw)).Select(entry => entry.Warning)];
}
