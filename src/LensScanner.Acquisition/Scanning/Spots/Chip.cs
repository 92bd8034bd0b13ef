using MathNet.Numerics;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>A PSD's chip as the carriage has measured it, and what it reads of Gaussian spots that its edges cut. Lengths are mm.</summary>
/// <param name="Low">Where its lower edge is, from the place that reads zero.</param>
/// <param name="Scale">True mm for each mm that it reads.</param>
internal readonly record struct Chip(double Low, double High, double Scale)
{
    /// <summary>In standard deviations. A spot has no light to speak of beyond this.</summary>
    private const double Extent = 6;

    /// <summary>The error, in mm, that it is worth to have a spot 1 mm nearer the chip's middle, where it reads most truly.</summary>
    private const double CostOfOffCentre = 0.001;

    private const int PlacesTried = 60;

    /// <summary>The level, and the reading, with the carriage at a place.</summary>
    public (double Level, double X) Read(double carriage, params ReadOnlySpan<SpotEstimate> spots)
    {
        double level = 0, moment = 0;
        foreach (var spot in spots)
        {
            var offset = spot.B - carriage;
            var below = (Low - offset) / spot.Sigma;
            var above = (High - offset) / spot.Sigma;
            if (below > Extent * Extent || above < -Extent * Extent)
            {
                continue;
            }

            // The smaller tails are subtracted, which keeps the digits of a spot that is far off the chip.
            var part = below > 0 ? Tail(below) - Tail(above) : Tail(-above) - Tail(-below);
            level += spot.Light * part;
            moment += spot.Light * ((offset * part) + (spot.Sigma * (Density(below) - Density(above))));
        }

        return (level, level > 0 ? moment / level / Scale : 0);
    }

    /// <summary>How far a spot's reading is pulled by the loss of its own light, plus how far by the other's light on the chip.</summary>
    public double Pull(double carriage, SpotEstimate spot, SpotEstimate other)
    {
        var alone = Read(carriage, spot).X * Scale;
        var together = Read(carriage, spot, other).X * Scale;
        return Math.Abs(alone - (spot.B - carriage)) + Math.Abs(together - alone);
    }

    /// <summary>The carriage's place that has one spot on the chip and the other off it, with the edge in the gap between them.</summary>
    public double PlaceFor(SpotEstimate spot, SpotEstimate other)
    {
        var edge = other.B > spot.B ? High : Low;
        if (Math.Abs(other.B - spot.B) > Math.Abs(edge) + (Extent * other.Sigma))
        {
            return spot.B;
        }

        var best = (Place: spot.B, Cost: double.PositiveInfinity);
        for (var i = 0; i < PlacesTried; i++)
        {
            var offset = edge * i / PlacesTried;
            var cost = Pull(spot.B - offset, spot, other) + (CostOfOffCentre * Math.Abs(offset));
            if (cost < best.Cost)
            {
                best = (spot.B - offset, cost);
            }
        }

        return best.Place;
    }

    private static double Tail(double z) => SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2;

    private static double Density(double z) => Math.Exp(-z * z / 2) / Constants.Sqrt2Pi;
}
