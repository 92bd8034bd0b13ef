using LensScanner.Devices.Rigs;

namespace LensScanner.Simulation.Optics;

/// <summary>Where a lens comes to rest on the bench's seat.</summary>
internal static class Seating
{
    /// <summary>How much farther from the screen the front vertex is than the seat's plane.</summary>
    /// <param name="frontRadius">At this moment.</param>
    public static double VertexBehind(SeatSettings seat, double? trueRingRadius, LensTruth lens, double frontRadius)
    {
        if (seat.On == SeatKind.Ring)
        {
            // The lens comes from behind, and the part of its face that is nearest to the screen touches first.
            var ring = new Surface(lens, frontRadius, 0).DepthsAt(trueRingRadius ?? seat.Radius ?? 0);
            return -(ring?.Least ?? 0);
        }

        var rim = new Surface(lens.Back, lens.Back.Radius, lens.Thickness).DepthsAt(lens.Aperture / 2);
        return -Math.Max(lens.Thickness, rim?.Greatest ?? 0);
    }
}
