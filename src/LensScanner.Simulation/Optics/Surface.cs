namespace LensScanner.Simulation.Optics;

/// <summary>
/// A surface of revolution about z, held as an implicit quadric so that it shares no sag formula with the fitter:
/// F = c·(r² + (1 + k)·w²) − 2w = 0, where w = z − vertex − (A4·r⁴ + A6·r⁶ + A8·r⁸).
/// </summary>
internal readonly record struct Surface(double Vertex, double Curvature, double Conic, double A4, double A6, double A8)
{
    /// <summary>Finds where the ray meets the surface by Newton's method, from where it crosses the vertex's plane.</summary>
    public bool TryMeet(Ray ray, out Vector point, out Vector normal)
    {
        var distance = (Vertex - ray.Origin.Z) / ray.Direction.Z;
        for (var steps = 0; steps < 40; steps++)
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

        (point, normal) = (default, default);
        return false;
    }

    private (double Value, Vector Gradient) Evaluate(Vector point)
    {
        var r2 = point.X * point.X + point.Y * point.Y;
        var w = point.Z - Vertex - r2 * r2 * (A4 + r2 * (A6 + r2 * A8));
        var byW = 2 * Curvature * (1 + Conic) * w - 2;
        var byR2 = Curvature - byW * r2 * (2 * A4 + r2 * (3 * A6 + r2 * 4 * A8));
        return (Curvature * (r2 + (1 + Conic) * w * w) - 2 * w, new(2 * point.X * byR2, 2 * point.Y * byR2, byW));
    }
}
