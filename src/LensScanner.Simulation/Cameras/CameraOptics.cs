using LensScanner.Simulation.Optics;

namespace LensScanner.Simulation.Cameras;

/// <summary>
/// A camera that looks at the screen askew, from above and to one side. Its lens puts a ray at angle θ at f·tan(κθ)/κ from a point
/// near the sensor's middle: barrel distortion of a form that the calibration does not assume.
/// </summary>
internal sealed class CameraOptics
{
    private const double Kappa = 0.75;

    private readonly Vector _position;
    private readonly Vector _forward;
    private readonly Vector _right;
    private readonly Vector _down;
    private readonly double _focalLength;
    private readonly (double X, double Y) _axis;

    /// <param name="halfField">About how many mm of the screen it sees to each side.</param>
    /// <param name="roll">How far it is turned about its line of sight.</param>
    public CameraOptics(int width, int height, double halfField, double roll = 0.03)
    {
        (Width, Height, _focalLength, _axis) = (width, height, 1.25 * width, (0.51 * width, 0.487 * height));
        var (sin, cos) = Math.SinCos(roll);
        (_forward, _right, _down) = (Aimed(new(0, 0, -1)), Aimed(new(cos, sin, 0)), Aimed(new(sin, -cos, 0)));
        _position = -2.5 * halfField * _forward;
        MillimetresPerPixel = 2.5 * halfField / _focalLength;

        static Vector Aimed(Vector direction) => direction.TurnedAboutX(0.3).TurnedAboutY(0.1);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>At the middle of the screen.</summary>
    public double MillimetresPerPixel { get; }

    /// <summary>The place on the screen that a pixel looks at.</summary>
    public (double X, double Y) SeenBy(double column, double row)
    {
        var (across, below) = (column - _axis.X, row - _axis.Y);
        var radius = Math.Max(1e-9, Math.Sqrt(across * across + below * below));
        var spread = Math.Tan(Math.Atan(Kappa * radius / _focalLength) / Kappa) / radius;
        var ray = _forward + spread * across * _right + spread * below * _down;
        var hit = _position - _position.Z / ray.Z * ray;
        return (hit.X, hit.Y);
    }

    /// <summary>Where a place on the screen is seen, on the sensor or not.</summary>
    public (double Column, double Row) ImageOf(double x, double y)
    {
        var ray = new Vector(x, y, 0) - _position;
        var (across, below) = (ray.Dot(_right), ray.Dot(_down));
        var off = Math.Max(1e-9, Math.Sqrt(across * across + below * below));
        var scale = _focalLength * Math.Tan(Kappa * Math.Min(Math.PI / 2, Math.Atan2(off, ray.Dot(_forward)))) / Kappa / off;
        return (_axis.X + scale * across, _axis.Y + scale * below);
    }
}
