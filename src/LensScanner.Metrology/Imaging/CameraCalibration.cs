using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Imaging;

/// <summary>A camera's map from pixels to the screen, and how well and how far it is known. Lengths are mm.</summary>
/// <param name="Residual">The standard deviation of one coordinate of a dot about the map.</param>
/// <param name="Covered">Where on the screen dots were seen. Outside it the map is a guess.</param>
internal sealed record CameraCalibration(PixelMap Map, double Pitch, int Dots, double Residual, double LargestResidual, ScreenArea Covered)
{
    /// <summary>Whether the picture of the target came from the simulator.</summary>
    public bool IsSimulated { get; init; }

    /// <summary>The camera's focus, zoom, pan and tilt when it took that picture, by name, as far as they are known.</summary>
    public IReadOnlyDictionary<string, int>? Optics { get; init; }

    public ScreenSpot OnScreen(Spot spot) => new(spot, Map);

    /// <summary>A spot's place on the screen. Its uncertainty is the spot's own and the map's residual, but not the printer's scale.</summary>
    public (Quantity X, Quantity Y) ToScreen(Spot spot)
    {
        var at = OnScreen(spot);
        var u = at.UncertaintyOf((spot.X.StandardUncertainty, spot.Y.StandardUncertainty));
        var k = Math.Max(spot.X.CoverageFactor, spot.Y.CoverageFactor);
        return (new(at.X, double.Hypot(u.X, Residual), k, "mm"), new(at.Y, double.Hypot(u.Y, Residual), k, "mm"));
    }
}

internal sealed record ScreenArea(double MinX, double MaxX, double MinY, double MaxY)
{
    public bool Contains(double x, double y) => x >= MinX && x <= MaxX && y >= MinY && y <= MaxY;
}
