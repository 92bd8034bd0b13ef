namespace LensScanner.Metrology.Imaging;

/// <summary>
/// Interference, as from a window in the beam, cuts a spot into stripes, and each is found as a spot. A lens makes two spots at most,
/// so three or more narrow ones side by side are fringes. Two may be either, and are not to be measured.
/// </summary>
internal static class Fringes
{
    /// <summary>The least width of a fit to the whole spot, over that of its fringes' light.</summary>
    public const double LeastWidth = 0.8;

    /// <summary>A fringe is narrower than this toward its neighbour, over its length.</summary>
    private const double MostAspect = 0.65;

    /// <summary>The <see cref="Glow.Separation"/> of neighbouring fringes is 2 or so.</summary>
    private const double MostSeparation = 3.2;

    public const int FewestForCertain = 3;

    /// <summary>The fringes among some spots, or none.</summary>
    public static List<FittedSpot> Among(List<FittedSpot> spots) =>
        spots.FindAll(spot => spots.Exists(other => other != spot && AreNeighbours(spot.Glow, other.Glow)));

    /// <summary>One glow with the light, the centre and the spread of them all.</summary>
    public static Glow Envelope(List<FittedSpot> fringes)
    {
        var glows = fringes.ConvertAll(fringe => fringe.Glow);
        var light = glows.Sum(glow => glow.Flux);
        var (x, y) = (Mean(glow => glow.X), Mean(glow => glow.Y));
        var shape = new Glow(
            1,
            x,
            y,
            Mean(glow => glow.VarianceX + Math.Pow(glow.X - x, 2)),
            Mean(glow => glow.VarianceY + Math.Pow(glow.Y - y, 2)),
            Mean(glow => glow.CovarianceXY + ((glow.X - x) * (glow.Y - y))));
        return shape with { Peak = light / shape.Flux };

        double Mean(Func<Glow, double> value) => glows.Sum(glow => glow.Flux * value(glow)) / light;
    }

    private static bool AreNeighbours(Glow one, Glow other) =>
        one.Separation(other) < MostSeparation && one.AspectToward(other) < MostAspect && other.AspectToward(one) < MostAspect;
}
