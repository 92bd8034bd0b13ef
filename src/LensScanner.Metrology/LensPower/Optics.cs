namespace LensScanner.Metrology.LensPower;

/// <summary>
/// Paraxial powers of a thick lens in air, and the power of a prism. Lengths are mm. Light travels left to right,
/// a radius is positive when its centre lies to the right, and a flat face has an infinite radius.
/// </summary>
public static class Optics
{
    /// <summary>In dioptres: 1000 over the distance from the back vertex to the focus (Dugheanu, eq. 3).</summary>
    public static double BackVertexPower(double frontRadius, double backRadius, double thickness, double index) =>
        BackVertexPowerOfCurvatures(1 / frontRadius, 1 / backRadius, thickness, index);

    /// <summary>In prism dioptres, 100·tan of the deviation, for light that meets the first face squarely.</summary>
    /// <param name="apexAngle">In radians.</param>
    /// <returns>NaN if the second face reflects the light totally.</returns>
    public static double PrismPower(double apexAngle, double index) => 100 * Math.Tan(Math.Asin(index * Math.Sin(apexAngle)) - apexAngle);

    /// <summary>The radius of a face, from a three-ball spherometer. Sag and radius are both positive for a convex face.</summary>
    /// <param name="ballSpacing">From the centre of one ball to that of the next.</param>
    public static double SpherometerRadius(double sag, double ballSpacing, double ballRadius) =>
        1 / SpherometerCurvature(sag, ballSpacing, ballRadius);

    /// <summary>R = d²/6h + h/2 − r, inverted so that a flat is an ordinary case. A negative h makes it Dugheanu's concave form.</summary>
    internal static double SpherometerCurvature(double sag, double ballSpacing, double ballRadius) =>
        6 * sag / ((ballSpacing * ballSpacing) + (3 * sag * (sag - (2 * ballRadius))));

    internal static double BackVertexPowerOfCurvatures(double front, double back, double thickness, double index) =>
        1000 * (index - 1) * ((index * front / (index - ((index - 1) * thickness * front))) - back);

    /// <summary>In dioptres: 1000 over the effective focal length, by the lensmaker's equation.</summary>
    internal static double EquivalentPowerOfCurvatures(double front, double back, double thickness, double index) =>
        1000 * (index - 1) * (front - back + ((index - 1) * thickness * front * back / index));
}
