namespace LensScanner.Simulation.Optics;

/// <summary>The direction of the beam's electric field.</summary>
internal enum Polarisation
{
    None,

    /// <summary>Along the scan, and so in the plane of incidence: p.</summary>
    Along,

    /// <summary>Across the scan: s.</summary>
    Across,
}

/// <summary>How much light a bare face reflects, by Fresnel's equations.</summary>
internal static class Fresnel
{
    /// <summary>Of N-BK7 at normal incidence. A spot's power is counted in this unit.</summary>
    public static readonly double OfBareCrown = Reflectance(1, 1 / 1.5168, Polarisation.None);

    /// <param name="cosine">Of the angle of incidence.</param>
    /// <param name="ratio">The index before the face over that after it.</param>
    public static double Reflectance(double cosine, double ratio, Polarisation polarisation)
    {
        var squared = 1 - ratio * ratio * (1 - cosine * cosine);
        if (squared <= 0)
        {
            return 1;
        }

        var refracted = Math.Sqrt(squared);
        var s = (ratio * cosine - refracted) / (ratio * cosine + refracted);
        var p = (ratio * refracted - cosine) / (ratio * refracted + cosine);
        return polarisation switch
        {
            Polarisation.Along => p * p,
            Polarisation.Across => s * s,
            _ => (s * s + p * p) / 2,
        };
    }
}
