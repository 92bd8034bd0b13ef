namespace LensScanner.Metrology.Reflection;

/// <summary>A ray at a point. P, Q and W are its direction cosines along x, y and z, times the index of the medium.</summary>
internal readonly record struct TracedRay(double X, double Y, double Z, double P, double Q, double W);

/// <summary>A back face's departure from a sphere, which is stated and not fitted. It is signed as the front's.</summary>
internal sealed record BackShape(double Conic, double[] Coefficients)
{
    public static BackShape Sphere { get; } = new(0, []);
}

/// <summary>
/// Both faces of a lens at 20 °C, with the front's vertex at the origin. At a face, a ray keeps the part of n·direction that lies in
/// the face, whether it is refracted or reflected; with the face's slopes that is P + W·∂z/∂x and Q + W·∂z/∂y.
/// </summary>
internal readonly struct TracedLens
{
    /// <summary>Newton's method doubles its digits at each step, so a step this short leaves only rounding.</summary>
    private const double LastStep = 1e-9;

    private const int MostSteps = 30;

    /// <summary>Faces whose curvatures differ by less than this, in 1/mm, have no common axis to speak of. It is about 0.5 D.</summary>
    private const double LeastBending = 1e-3;

    /// <summary>Rounds the corner between a back that rests on its vertex and one that rests on its rim, so that slopes are smooth. In mm.</summary>
    private const double Rounding = 1e-4;

    private readonly double _index;

    public TracedLens(ReadOnlySpan<double> terms, BackShape backShape)
    {
        var coefficients = terms.Slice((int)Term.A4, Terms.MaxHeldCoefficients);
        coefficients = coefficients[..(coefficients.LastIndexOfAnyExcept(0.0) + 1)];
        Front = new FaceProfile(0, terms[(int)Term.Curvature], terms[(int)Term.Conic], coefficients.ToArray());
        _index = terms[(int)Term.Index];
        Thickness = terms[(int)Term.Thickness];

        // The stated thickness is where the faces are parallel. In a tilted lens that is off the axis of the front.
        var curvature = terms[(int)Term.BackCurvature];
        var tiltX = terms[(int)Term.Wedge];
        var tiltY = terms[(int)Term.BackSlant] - (curvature * terms[(int)Term.Miss]);
        var bending = curvature - Front.Curvature;
        var gain = ((tiltX * tiltX) + (tiltY * tiltY)) * bending / (2 * ((bending * bending) + (LeastBending * LeastBending)));
        Back = new FaceProfile(Thickness + gain, curvature, backShape.Conic, backShape.Coefficients) { TiltX = tiltX, TiltY = tiltY };
    }

    public FaceProfile Front { get; }

    public FaceProfile Back { get; }

    public double Thickness { get; }

    /// <summary>How much farther from the screen than the seat's plane the front's vertex is.</summary>
    public double VertexBehind(Seat seat, double radius)
    {
        if (seat != Seat.Flat)
        {
            return seat == Seat.Ring ? -Front.Sag(radius) : 0;
        }

        var rim = Back.Sag(radius);
        return -Thickness - ((rim + Math.Sqrt((rim * rim) + (Rounding * Rounding)) - Rounding) / 2);
    }

    /// <summary>A beam along the axis, as it leaves the front after one reflection there.</summary>
    public TracedRay OffTheFront(double x, double y)
    {
        var face = Front.At(x, y);
        return Leaving(new TracedRay(x, y, face.Z, 0, 0, 1), face, 1, toward: -1);
    }

    /// <summary>The same beam after it has gone through the glass and back. NaN if it does not come out.</summary>
    public TracedRay OffTheBack(double x, double y)
    {
        var face = Front.At(x, y);
        var ray = Leaving(new TracedRay(x, y, face.Z, 0, 0, 1), face, _index, toward: 1);
        (ray, face) = Meeting(ray, Back);
        ray = Leaving(ray, face, _index, toward: -1);
        (ray, face) = Meeting(ray, Front);
        return Leaving(ray, face, 1, toward: -1);
    }

    /// <param name="index">Of the medium that the ray goes on in.</param>
    /// <param name="toward">1 if it leaves on the side away from the screen, and −1 if toward it.</param>
    private static TracedRay Leaving(TracedRay ray, FacePoint face, double index, int toward)
    {
        var keptX = ray.P + (ray.W * face.SlopeX);
        var keptY = ray.Q + (ray.W * face.SlopeY);
        var steepness = 1 + (face.SlopeX * face.SlopeX) + (face.SlopeY * face.SlopeY);
        var half = (keptX * face.SlopeX) + (keptY * face.SlopeY);
        var excess = (keptX * keptX) + (keptY * keptY) - (index * index);
        var w = (half + (toward * Math.Sqrt((half * half) - (steepness * excess)))) / steepness;
        return ray with { P = keptX - (w * face.SlopeX), Q = keptY - (w * face.SlopeY), W = w };
    }

    private static (TracedRay Ray, FacePoint Face) Meeting(TracedRay ray, FaceProfile profile)
    {
        var perZ = (X: ray.P / ray.W, Y: ray.Q / ray.W);
        var face = profile.At(ray.X, ray.Y);
        for (var step = 0; step < MostSteps; step++)
        {
            var advance = (face.Z - ray.Z) / (1 - (face.SlopeX * perZ.X) - (face.SlopeY * perZ.Y));
            ray = ray with { X = ray.X + (advance * perZ.X), Y = ray.Y + (advance * perZ.Y), Z = ray.Z + advance };
            face = profile.At(ray.X, ray.Y);
            if (!(Math.Abs(advance) > LastStep))
            {
                return (ray, face);
            }
        }

        return (ray with { W = double.NaN }, face);
    }
}
