using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Imaging;

/// <summary>A camera's map from pixels to the screen, and how well and how far it is known. Lengths are mm.</summary>
/// <param name="Residual">The standard deviation of one coordinate of a dot about the map.</param>
/// <param name="Covered">Where on the screen dots were seen. Outside it the map is a guess.</param>
internal sealed record CameraCalibration(PixelMap Map, double Pitch, int Dots, double Residual, double LargestResidual, ScreenArea Covered)
{
    /// <summary>Whether the picture of the target came from the simulator.</summary>
    public bool IsSimulated { get; init; }

    /// <summary>A spot's place on the screen. Its uncertainty is the spot's own and the map's residual, but not the printer's scale.</summary>
    public (Quantity X, Quantity Y) ToScreen(Spot spot)
    {
        var at = Map.ToScreen(spot.X.Value, spot.Y.Value);
        var alongX = Map.ToScreen(spot.X.Value + spot.X.StandardUncertainty, spot.Y.Value);
        var alongY = Map.ToScreen(spot.X.Value, spot.Y.Value + spot.Y.StandardUncertainty);
        var k = Math.Max(spot.X.CoverageFactor, spot.Y.CoverageFactor);
        return (Coordinate(at.X, alongX.X, alongY.X), Coordinate(at.Y, alongX.Y, alongY.Y));

        Quantity Coordinate(double value, double byX, double byY) =>
            new(value, double.Hypot(double.Hypot(byX - value, byY - value), Residual), k, "mm");
    }
}

internal sealed record ScreenArea(double MinX, double MaxX, double MinY, double MaxY)
{
    public bool Contains(double x, double y) => x >= MinX && x <= MaxX && y >= MinY && y <= MaxY;
}
