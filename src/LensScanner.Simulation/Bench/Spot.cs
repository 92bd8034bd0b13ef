namespace LensScanner.Simulation.Bench;

/// <summary>A spot of light where a detector finds it, without the noise of reading.</summary>
/// <param name="X">mm from the detector's centre along the scan, with the detector's errors of zero and scale.</param>
/// <param name="Power">1 for the reflection from the front face.</param>
internal readonly record struct Spot(double X, double Y, double Diameter, double Power, bool IsGhost);
