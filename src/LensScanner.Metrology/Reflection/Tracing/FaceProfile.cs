namespace LensScanner.Metrology.Reflection;

/// <summary>A face's depth at one place, and its slopes along the scan (x) and across it (y).</summary>
internal readonly record struct FacePoint(double Z, double SlopeX, double SlopeY);

/// <summary>A conic of revolution with even powers added, whose depth z grows away from the screen.</summary>
/// <param name="Vertex">Its depth at x = y = 0.</param>
/// <param name="Coefficients">A4, A6, …</param>
internal readonly record struct FaceProfile(double Vertex, double Curvature, double Conic, double[] Coefficients)
{
    /// <summary>The sine of its tilt at x = y = 0. This is exact for a sphere, and right to first order for any other shape.</summary>
    public double TiltX { get; init; }

    public double TiltY { get; init; }

    /// <summary>NaN beyond the edge of a sphere or ellipsoid.</summary>
    public FacePoint At(double x, double y)
    {
        var square = (x * x) + (y * y);
        var cosineSquared = 1 - (TiltX * TiltX) - (TiltY * TiltY);
        var rise = (Curvature * square) + (2 * ((TiltX * x) + (TiltY * y)));
        var root = Math.Sqrt(cosineSquared - ((1 + Conic) * Curvature * rise));
        var z = Vertex + (rise / (Math.Sqrt(cosineSquared) + root));

        // The polynomial's slope over the distance from the axis.
        var radial = 0.0;
        var power = square;
        for (var n = 0; n < Coefficients.Length; n++)
        {
            z += Coefficients[n] * power * square;
            radial += (4 + (2 * n)) * Coefficients[n] * power;
            power *= square;
        }

        return new FacePoint(z, (((Curvature * x) + TiltX) / root) + (radial * x), (((Curvature * y) + TiltY) / root) + (radial * y));
    }

    /// <summary>How much deeper than its vertex it is at a distance from its axis, with no tilt.</summary>
    public double Sag(double radius) => (this with { Vertex = 0, TiltX = 0, TiltY = 0 }).At(radius, 0).Z;
}
