namespace LensScanner.Simulation.Optics;

/// <summary>
/// A face of a lens, held as an implicit quadric so that it shares no sag formula with the fitter:
/// F = cx·x² + cy·y² + cx·(1 + k)·w² − 2w = 0, where w is z less the vertex, the even asphere's terms, the ripple and the wedge.
/// </summary>
internal readonly struct Surface
{
    private const int MostSteps = 40;

    private readonly FaceTruth _face;
    private readonly double _vertex;
    private readonly double _curvature;
    private readonly double _curvatureY;

    /// <param name="radius">In place of the face's own, as it may change in time.</param>
    /// <param name="vertex">Its place along z.</param>
    public Surface(FaceTruth face, double radius, double vertex)
    {
        _face = face;
        _vertex = vertex;
        _curvature = CurvatureOf(radius);
        _curvatureY = CurvatureOf(face.RadiusY ?? radius);
    }

    /// <summary>Finds where the ray meets the surface by Newton's method, from where it crosses the vertex's plane.</summary>
    public bool TryMeet(Ray ray, out Vector point, out Vector normal)
    {
        var distance = (_vertex - ray.Origin.Z) / ray.Direction.Z;
        for (var steps = 0; steps < MostSteps; steps++)
        {
            point = ray.At(distance);
            var (value, gradient) = Evaluate(point);
            var step = value / gradient.Dot(ray.Direction);
            if (Math.Abs(step) < 1e-12 * (1 + Math.Abs(distance)))
            {
                // The quadric's far side, and a hyperboloid's other sheet, are not glass.
                normal = gradient.Unit();
                return gradient.Z < 0 && distance > 0;
            }

            distance -= step;
        }

        point = default;
        normal = default;
        return false;
    }

    /// <summary>The least and the greatest z of the surface on a circle about the axis. Null if it does not reach that far.</summary>
    public (double Least, double Greatest)? DepthsAt(double radius)
    {
        const double FarInFront = 1000;
        var depths = new List<double>();
        foreach (var start in new Vector[] { new(radius, 0, _vertex - FarInFront), new(0, radius, _vertex - FarInFront) })
        {
            if (!TryMeet(new Ray(start, new(0, 0, 1)), out var point, out _))
            {
                return null;
            }

            depths.Add(point.Z);
        }

        return (depths.Min(), depths.Max());
    }

    private static double CurvatureOf(double radius) => radius == 0 ? 0 : 1 / radius;

    private (double Value, Vector Gradient) Evaluate(Vector point)
    {
        var (x, y, z) = point;
        var r2 = x * x + y * y;
        var departure = r2 * r2 * (_face.A4 + r2 * (_face.A6 + r2 * _face.A8));
        var departureByR2 = r2 * (2 * _face.A4 + r2 * (3 * _face.A6 + r2 * 4 * _face.A8));
        if (_face.Ripple is { } ripple && r2 > 0)
        {
            var r = Math.Sqrt(r2);
            var (sin, cos) = Math.SinCos(Math.Tau * r / ripple.Period);
            departure += ripple.Amplitude * (cos - 1);
            departureByR2 -= ripple.Amplitude * Math.PI / ripple.Period * sin / r;
        }

        var w = z - _vertex - departure - _face.Wedge * x - _face.WedgeY * y;
        var ofConic = _curvature * (1 + _face.Conic);
        var byW = 2 * ofConic * w - 2;
        var byX = 2 * _curvature * x - byW * (2 * x * departureByR2 + _face.Wedge);
        var byY = 2 * _curvatureY * y - byW * (2 * y * departureByR2 + _face.WedgeY);
        return (_curvature * x * x + _curvatureY * y * y + ofConic * w * w - 2 * w, new(byX, byY, byW));
    }
}
