using LensScanner.Acquisition.Scanning;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Whether an alignment still holds, whatever the lens's curvature has become since.</summary>
internal sealed class AlignmentCheck(Prober prober, CurvatureGauge gauge, Alignment alignment)
{
    /// <summary>In standard uncertainties.</summary>
    private const double MostMisfit = 4;

    /// <summary>How far the spot is from where it should be, in standard uncertainties; or null if chance explains it.</summary>
    /// <param name="parked">A recent spot of the parked beam.</param>
    public async Task<double?> MisfitAsync(SpotPosition parked, CancellationToken cancellation)
    {
        var reach = Math.Abs(alignment.At);
        var axis = Math.Clamp(alignment.Centre.Value - alignment.Place, -0.75 * reach, 0.75 * reach);
        var beside = new List<(double, SpotPosition)>();
        foreach (var side in new[] { 0.25, -0.25, 0.25 })
        {
            var point = await prober.VisitAsync(axis + (side * reach), cancellation);
            beside.Add((point.H, point.Near));
        }

        if (gauge.Misfit([.. beside]) <= MostMisfit)
        {
            return null;
        }

        // That also fails if the lens is changing. The on-axis spot does not depend on R, but the back face's ghost may overlap it.
        var onAxis = await prober.VisitAsync(axis, cancellation);
        return gauge.Misfit((alignment.H, parked), (onAxis.H, onAxis.Near)) is > MostMisfit and var misfit ? misfit : null;
    }
}
