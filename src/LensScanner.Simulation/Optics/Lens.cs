namespace LensScanner.Simulation.Optics;

/// <summary>A lens in its place on the bench at one moment.</summary>
/// <param name="Size">The factor by which warmth has grown it.</param>
/// <param name="FrontRadius">Its front radius at 20 °C now, which may change in time.</param>
internal readonly record struct Lens(LensTruth Truth, Vector Vertex, double Size, double FrontRadius)
{
    /// <summary>The rays that come back from its front face and, through the glass, from its back face.</summary>
    /// <returns>False if the beam misses the lens.</returns>
    public bool TryReflect(Ray beam, out Ray main, out Ray? ghost)
    {
        (main, ghost) = (default, null);
        var incoming = new Ray(1 / Size * ToLens(beam.Origin - Vertex), ToLens(beam.Direction));
        var front = SurfaceOf(Truth, FrontRadius, 0);
        if (!Meets(front, incoming, out var point, out var normal))
        {
            return false;
        }

        main = ToBench(incoming.Reflected(point, normal));
        if (Truth.Ghost > 0
            && incoming.Refracted(point, normal, 1 / Truth.Index) is { } inside
            && Meets(SurfaceOf(Truth.Back, Truth.Back.Radius, Truth.Thickness), inside, out point, out normal)
            && inside.Reflected(point, normal) is var returning
            && Meets(front, returning, out point, out normal)
            && returning.Refracted(point, normal, Truth.Index) is { } leaving)
        {
            ghost = ToBench(leaving);
        }

        return true;
    }

    private static Surface SurfaceOf(FaceTruth face, double radius, double vertex) =>
        new(vertex, radius == 0 ? 0 : 1 / radius, face.Conic, face.A4, face.A6, face.A8);

    private bool Meets(Surface surface, Ray ray, out Vector point, out Vector normal) =>
        surface.TryMeet(ray, out point, out normal) && 4 * (point.X * point.X + point.Y * point.Y) <= Truth.Aperture * Truth.Aperture;

    private Vector ToLens(Vector bench) => bench.TurnedAboutY(Truth.Tilt).TurnedAboutX(Truth.TiltY);

    private Vector ToBench(Vector lens) => lens.TurnedAboutX(-Truth.TiltY).TurnedAboutY(-Truth.Tilt);

    private Ray ToBench(Ray ray) => new(Vertex + Size * ToBench(ray.Origin), ToBench(ray.Direction));
}
