using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics;

namespace LensScanner.Contracts;

/// <summary>The places at which an answer quotes a fitted surface.</summary>
internal static class SurfaceSamples
{
    /// <summary>The local radius at some distances from the axis, out to the last point. None for a sphere or a flat.</summary>
    public static List<(double H, Quantity Radius)> LocalRadii(this SurfaceResult result) => result.Model == SurfaceModel.Sphere || result.IsFlat
        ? []
        : [.. Generate.LinearSpaced(7, 0, result.Reach()).Select(h => Math.Round(h, 1, MidpointRounding.AwayFromZero)).Distinct().Select(h => (h, result.LocalRadius(h)))];

    /// <summary>How far from the lens's axis the points go.</summary>
    public static double Reach(this SurfaceResult result) =>
        Math.Max(result.Readings.H.Max() - result.Estimate[Term.Centre], result.Estimate[Term.Centre] - result.Readings.H.Min());
}
