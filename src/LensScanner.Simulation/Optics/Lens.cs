namespace LensScanner.Simulation.Optics;

/// <summary>A ray on its way back from a lens.</summary>
/// <param name="Power">1 for bare N-BK7 at normal incidence.</param>
/// <param name="Widest">The farthest from the lens's axis that it met a face.</param>
internal readonly record struct Echo(Ray Ray, double Power, double Widest);

/// <summary>A lens in its place on the bench at one moment. Its faces go on past its edge, which is for the beam to mind.</summary>
/// <param name="Size">The factor by which warmth has grown it.</param>
/// <param name="FrontRadius">Its front radius at 20 °C now, which may change in time.</param>
internal readonly record struct Lens(LensTruth Truth, Vector Vertex, double Size, double FrontRadius)
{
    private Surface Front => new(Truth, FrontRadius, 0);

    private Surface Back => new(Truth.Back, Truth.Back.Radius, Truth.Thickness);

    /// <summary>The ray that comes back from the front face.</summary>
    public Echo? FromFront(Ray beam, Polarisation polarisation)
    {
        var incoming = ToLens(beam);
        if (!Front.TryMeet(incoming, out var point, out var normal))
        {
            return null;
        }

        var power = Truth.HasFinish ? Reflectance(Truth, incoming, normal, 1 / Truth.Index, polarisation) / Fresnel.OfBareCrown : 1;
        return new Echo(ToBench(incoming.Reflected(point, normal)), power, OffAxis(point));
    }

    /// <summary>The ray that comes back from the back face, through the glass.</summary>
    public Echo? FromBack(Ray beam, Polarisation polarisation)
    {
        var incoming = ToLens(beam);
        if (!Truth.BackReflects || !Front.TryMeet(incoming, out var entry, out var entryNormal))
        {
            return null;
        }

        if (incoming.Refracted(entry, entryNormal, 1 / Truth.Index) is not { } inside || !Back.TryMeet(inside, out var turn, out var turnNormal))
        {
            return null;
        }

        var returning = inside.Reflected(turn, turnNormal);
        if (!Front.TryMeet(returning, out var exit, out var exitNormal) || returning.Refracted(exit, exitNormal, Truth.Index) is not { } leaving)
        {
            return null;
        }

        var atEntry = Reflectance(Truth, incoming, entryNormal, 1 / Truth.Index, polarisation);
        var atBack = Reflectance(Truth.Back, inside, turnNormal, Truth.Index, polarisation);
        var atExit = Reflectance(Truth, returning, exitNormal, Truth.Index, polarisation);
        var ofFront = Truth.HasFinish ? atEntry / Fresnel.OfBareCrown : 1;
        var power = Truth.Ghost * ofFront ?? (1 - atEntry) * atBack * (1 - atExit) / Fresnel.OfBareCrown;
        return new Echo(ToBench(leaving), power, Math.Max(OffAxis(turn), OffAxis(exit)));
    }

    private static double Reflectance(FaceTruth face, Ray ray, Vector normal, double ratio, Polarisation polarisation) =>
        face.Finish == Finish.Coated ? face.Coating : Fresnel.Reflectance(Math.Abs(ray.Direction.Dot(normal)), ratio, polarisation);

    private static double OffAxis(Vector point) => Math.Sqrt(point.X * point.X + point.Y * point.Y);

    private Vector ToLens(Vector bench) => bench.TurnedAboutY(Truth.Tilt).TurnedAboutX(Truth.TiltY).TurnedAboutZ(-Truth.Roll);

    private Vector ToBench(Vector lens) => lens.TurnedAboutZ(Truth.Roll).TurnedAboutX(-Truth.TiltY).TurnedAboutY(-Truth.Tilt);

    private Ray ToLens(Ray ray) => new(1 / Size * ToLens(ray.Origin - Vertex), ToLens(ray.Direction));

    private Ray ToBench(Ray ray) => new(Vertex + Size * ToBench(ray.Origin), ToBench(ray.Direction));
}
