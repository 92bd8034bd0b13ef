namespace LensScanner.Simulation.Bench;

/// <summary>A spot of light where a detector finds it, without the noise of reading.</summary>
/// <param name="X">mm from the detector's centre along the scan, with the detector's errors of zero and scale.</param>
/// <param name="Diameter">Along the scan, at 1/e² of the peak.</param>
/// <param name="Power">Its total light: 1 from bare N-BK7 at normal incidence.</param>
/// <param name="IsGhost">Whether it is the back face's.</param>
internal readonly record struct Spot(double X, double Y, double Diameter, double Power, bool IsGhost)
{
    /// <summary>Across the scan. Off the lens's axis a spot is longer than it is wide.</summary>
    public double DiameterY { get; init; } = Diameter;
}
