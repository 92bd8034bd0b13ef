namespace LensScanner.Metrology.Imaging;

/// <summary>A spot as it lies on the screen. Lengths are mm.</summary>
internal sealed class ScreenSpot
{
    private readonly (double X, double Y) _perColumn;
    private readonly (double X, double Y) _perRow;
    private readonly Glow _shape;

    public ScreenSpot(Spot spot, PixelMap map)
    {
        _shape = spot.Shape;
        var centre = map.ToScreen(_shape.X, _shape.Y);
        _perColumn = Slope(map, 1, 0);
        _perRow = Slope(map, 0, 1);
        var shift = PerspectiveShift(map, centre);
        X = centre.X + shift.X;
        Y = centre.Y + shift.Y;
    }

    public double X { get; }

    public double Y { get; }

    /// <summary>Four standard deviations of the light along the scan, with the camera's blur.</summary>
    public double DiameterX => Diameter(_perColumn.X, _perRow.X);

    public double DiameterY => Diameter(_perColumn.Y, _perRow.Y);

    /// <summary>In counts times mm². A pixel shows how brightly the screen is lit, so one that sees more of it stands for more light.</summary>
    public double Light => _shape.Flux * Math.Abs(Area);

    private double Area => (_perColumn.X * _perRow.Y) - (_perColumn.Y * _perRow.X);

    /// <summary>What standard uncertainties along the frame's rows and columns, in pixels, come to on the screen.</summary>
    public (double X, double Y) UncertaintyOf((double X, double Y) pixels) =>
        (double.Hypot(_perColumn.X * pixels.X, _perRow.X * pixels.Y), double.Hypot(_perColumn.Y * pixels.X, _perRow.Y * pixels.Y));

    private (double X, double Y) Slope(PixelMap map, double columns, double rows)
    {
        var (after, before) = (map.ToScreen(_shape.X + columns, _shape.Y + rows), map.ToScreen(_shape.X - columns, _shape.Y - rows));
        return ((after.X - before.X) / 2, (after.Y - before.Y) / 2);
    }

    private double Diameter(double perColumn, double perRow) => 4 * Math.Sqrt(
        (perColumn * perColumn * _shape.VarianceX) + (2 * perColumn * perRow * _shape.CovarianceXY) + (perRow * perRow * _shape.VarianceY));

    /// <summary>
    /// The near half of a wide spot looks larger than the far half, so the fitted centre is not the picture of the true one. With z a
    /// pixel's offset in standard deviations, and e(z) how far the map bends it in the same units, a least-squares centre is off by
    /// 2·E[z (z·e)] under the weight exp(−z²). Three Gauss-Hermite nodes each way give that exactly for a quadratic bend.
    /// </summary>
    private (double X, double Y) PerspectiveShift(PixelMap map, (double X, double Y) centre)
    {
        (double Z, double Weight)[] nodes = [(-Math.Sqrt(1.5), 1.0 / 6), (0, 2.0 / 3), (Math.Sqrt(1.5), 1.0 / 6)];
        var (sin, cos) = Math.SinCos(_shape.Angle);
        double shiftX = 0, shiftY = 0;
        foreach (var along in nodes)
        {
            foreach (var across in nodes)
            {
                var (major, minor) = (along.Z * _shape.MajorSigma, across.Z * _shape.MinorSigma);
                var (columns, rows) = ((cos * major) - (sin * minor), (sin * major) + (cos * minor));
                var (straightX, straightY) = ((_perColumn.X * columns) + (_perRow.X * rows), (_perColumn.Y * columns) + (_perRow.Y * rows));
                var mapped = map.ToScreen(_shape.X + columns, _shape.Y + rows);
                var (bendX, bendY) = (mapped.X - centre.X - straightX, mapped.Y - centre.Y - straightY);

                // The bend in pixels, and then along the spot's own axes.
                var bendColumns = ((_perRow.Y * bendX) - (_perRow.X * bendY)) / Area;
                var bendRows = ((_perColumn.X * bendY) - (_perColumn.Y * bendX)) / Area;
                var outward = (along.Z * ((cos * bendColumns) + (sin * bendRows)) / _shape.MajorSigma)
                    + (across.Z * ((cos * bendRows) - (sin * bendColumns)) / _shape.MinorSigma);
                shiftX += 2 * along.Weight * across.Weight * outward * straightX;
                shiftY += 2 * along.Weight * across.Weight * outward * straightY;
            }
        }

        return (shiftX, shiftY);
    }
}
