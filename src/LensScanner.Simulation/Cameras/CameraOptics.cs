using LensScanner.Simulation.Optics;

namespace LensScanner.Simulation.Cameras;

/// <summary>
/// A camera that looks at the screen askew, from above and to one side. Its lens puts a ray at angle θ at f·tan(κθ)/κ from a point
/// near the sensor's middle: barrel distortion of a form that the calibration does not assume.
/// </summary>
internal sealed class CameraOptics
{
    private const double Kappa = 0.75;

    private readonly Vector position;
    private readonly Vector forward;
    private readonly Vector right;
    private readonly Vector down;
    private readonly double focalLength;
    private readonly (double X, double Y) axis;

    /// <param name="halfField">About how many mm of the screen it sees to each side.</param>
    /// <param name="roll">How far it is turned about its line of sight.</param>
    public CameraOptics(int width, int height, double halfField, double roll = 0.03)
    {
        (Width, Height, focalLength, axis) = (width, height, 1.25 * width, (0.51 * width, 0.487 * height));
        var (sin, cos) = Math.SinCos(roll);
        (forward, right, down) = (Aimed(new(0, 0, -1)), Aimed(new(cos, sin, 0)), Aimed(new(sin, -cos, 0)));
        position = -2.5 * halfField * forward;
        MillimetresPerPixel = 2.5 * halfField / focalLength;

        static Vector Aimed(Vector direction) => direction.TurnedAboutX(0.3).TurnedAboutY(0.1);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>At the middle of the screen.</summary>
    public double MillimetresPerPixel { get; }

    /// <summary>The place on the screen that a pixel looks at.</summary>
    public (double X, double Y) SeenBy(double column, double row)
    {
        var (across, below) = (column - axis.X, row - axis.Y);
        var radius = Math.Max(1e-9, Math.Sqrt(across * across + below * below));
        var spread = Math.Tan(Math.Atan(Kappa * radius / focalLength) / Kappa) / radius;
        var ray = forward + spread * across * right + spread * below * down;
        var hit = position - position.Z / ray.Z * ray;
        return (hit.X, hit.Y);
    }

    /// <summary>Where a place on the screen is seen, on the sensor or not.</summary>
    public (double Column, double Row) ImageOf(double x, double y)
    {
        var ray = new Vector(x, y, 0) - position;
        var (across, below) = (ray.Dot(right), ray.Dot(down));
        var off = Math.Max(1e-9, Math.Sqrt(across * across + below * below));
        var scale = focalLength * Math.Tan(Kappa * Math.Min(Math.PI / 2, Math.Atan2(off, ray.Dot(forward)))) / Kappa / off;
        return (axis.X + scale * across, axis.Y + scale * below);
    }
}
