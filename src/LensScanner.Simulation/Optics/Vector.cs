namespace LensScanner.Simulation.Optics;

/// <summary>On the bench x runs along the scan, y across it, and z with the beam from the screen to the lens.</summary>
internal readonly record struct Vector(double X, double Y, double Z)
{
    public static Vector operator +(Vector a, Vector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector operator -(Vector a, Vector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector operator *(double factor, Vector a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public double Dot(Vector other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector Unit() => 1 / Math.Sqrt(Dot(this)) * this;

    /// <summary>A positive angle turns z toward x.</summary>
    public Vector TurnedAboutY(double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        return new(cos * X + sin * Z, Y, cos * Z - sin * X);
    }

    /// <summary>A positive angle turns z toward y.</summary>
    public Vector TurnedAboutX(double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        return new(X, cos * Y + sin * Z, cos * Z - sin * Y);
    }

    /// <summary>A positive angle turns x toward y.</summary>
    public Vector TurnedAboutZ(double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        return new(cos * X - sin * Y, cos * Y + sin * X, Z);
    }
}

/// <param name="Direction">A unit vector.</param>
internal readonly record struct Ray(Vector Origin, Vector Direction)
{
    public Vector At(double distance) => Origin + distance * Direction;

    public Ray Reflected(Vector point, Vector normal) => new(point, Direction - 2 * Direction.Dot(normal) * normal);

    /// <summary>Snell's law in vector form. Null on total internal reflection.</summary>
    /// <param name="ratio">The index before the surface over that after it.</param>
    public Ray? Refracted(Vector point, Vector normal, double ratio)
    {
        var along = Direction.Dot(normal);
        var squared = 1 - ratio * ratio * (1 - along * along);
        return squared < 0 ? null : new(point, ratio * Direction + (Math.CopySign(Math.Sqrt(squared), along) - ratio * along) * normal);
    }
}
