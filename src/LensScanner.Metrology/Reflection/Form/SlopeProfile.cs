using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>The angles of a surface's normal along a line, as a deflectometer saves them. They need no screen, and so no distance.</summary>
internal static class SlopeProfile
{
    public const string Name = "slope";
    public const string Unit = "µrad";
    public const double PerRadian = 1e6;

    /// <summary>Over a smaller range of angles, in rad, a surface does not show where its axis is, and a little coma would be taken for that.</summary>
    private const double Steep = 0.1;

    /// <param name="angles">In rad.</param>
    public static Readings Readings(double[] offsets, double[] angles, Series? uncertainty) =>
        new(offsets, Array.ConvertAll(angles, angle => PerRadian * angle)) { AreSlopes = true, UB = uncertainty?.Times(PerRadian), UAngle = 0.0 };

    /// <summary>The instrument's zero of angle is always found. The axis is where the angle is zero on a steep surface, and else in the middle.</summary>
    public static Geometry Bench(Readings readings)
    {
        var (low, high) = new Series(readings.H).Extremes(readings.Count);
        var middle = (readings.H[low] + readings.H[high]) / 2;
        var curvature = RoughCurvature(readings.H, readings.B, readings.Count);
        var isSteep = Math.Abs(curvature) * (readings.H[high] - readings.H[low]) > Steep;
        return new Geometry
        {
            Distance = Stated.Exact(1),
            Centre = isSteep ? Stated.Free(readings.H[low] - (Math.Sin(readings.B[low] / PerRadian) / curvature)) : Stated.Exact(middle),
            Zero = Stated.Free(),
            DetectorScale = Stated.Exact(0),
            ScreenTilt = Stated.Exact(0),
        };
    }

    /// <summary>That of the sphere through the two ends.</summary>
    public static double RoughCurvature(Series offsets, Series angles, int count)
    {
        var (low, high) = offsets.Extremes(count);
        var span = offsets[high] - offsets[low];
        return span > 0 ? (Math.Sin(angles[high] / PerRadian) - Math.Sin(angles[low] / PerRadian)) / span : 0;
    }
}
