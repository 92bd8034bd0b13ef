namespace LensScanner.Simulation.Optics;

/// <summary>
/// A Gaussian beam on its way back from a lens, as five rays: its axis, and in x and in y one ray that was offset by the waist's
/// radius and one that was turned by the divergence. Anywhere on the way, the beam's radius is the root sum square of their two offsets.
/// </summary>
/// <param name="Sides">Offset in x, turned in x, offset in y and turned in y.</param>
internal sealed record Reflection(Ray Axis, Ray[] Sides, double Power, bool IsFromBack);

/// <summary>The laser's beam, which runs along z with its waist in the plane of the lens's vertex.</summary>
/// <param name="Waist">Its diameter there, at 1/e² of the peak.</param>
/// <param name="Divergence">The full angle.</param>
internal readonly record struct Beam(double X, double Waist, double Divergence, Polarisation Polarisation)
{
    /// <summary>Where the rays start, in mm before the waist: clear of any lens.</summary>
    private const double RunUp = 1000;

    /// <summary>The side rays are traced at this part of their size, so that they stay on the glass and in the linear range.</summary>
    public const double SideScale = 0.01;

    /// <summary>What comes back from the lens's faces. Nothing does if the beam misses it.</summary>
    public List<Reflection> ReflectionsFrom(Lens lens)
    {
        var reflections = new List<Reflection>();
        var rim = lens.Size * lens.Truth.Aperture / 2;

        // At the lens's edge only a part of the beam meets glass, and that part's centre lies farther in.
        var halfChord = Math.Sqrt(Math.Max(0, rim * rim - lens.Vertex.Y * lens.Vertex.Y));
        var (onGlass, x) = Gaussian.Between(lens.Vertex.X - halfChord, lens.Vertex.X + halfChord, X, Waist);
        if (onGlass == 0)
        {
            return reflections;
        }

        foreach (var isFromBack in new[] { false, true })
        {
            if (Trace(lens, x, isFromBack) is { } reflection)
            {
                reflections.Add(reflection with { Power = onGlass * reflection.Power });
            }
        }

        return reflections;
    }

    private Reflection? Trace(Lens lens, double x, bool isFromBack)
    {
        var polarisation = Polarisation;
        var offset = SideScale * Waist / 2;
        var angle = SideScale * Divergence / 2;
        if (Follow(0, 0, 0, 0) is not { } axis)
        {
            return null;
        }

        Echo?[] sides = [Follow(offset, 0, 0, 0), Follow(0, 0, angle, 0), Follow(0, offset, 0, 0), Follow(0, 0, 0, angle)];
        var withinRim = isFromBack ? Gaussian.Between(double.NegativeInfinity, lens.Truth.Aperture / 2, axis.Widest, Waist).Part : 1;
        return withinRim == 0 || Array.Exists(sides, side => side is null)
            ? null
            : new Reflection(axis.Ray, Array.ConvertAll(sides, side => side!.Value.Ray), withinRim * axis.Power, isFromBack);

        Echo? Follow(double byX, double byY, double turnX, double turnY)
        {
            var direction = new Vector(turnX, turnY, 1).Unit();
            var ray = new Ray(new Vector(x + byX, byY, lens.Vertex.Z) - RunUp * direction, direction);
            return isFromBack ? lens.FromBack(ray, polarisation) : lens.FromFront(ray, polarisation);
        }
    }
}
