using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>Asks the fit which of a survey's two spots is the front face's.</summary>
internal static class FrontChoice
{
    /// <summary>Fewer points than this leave the shapes of the two curves unchecked.</summary>
    private const int LeastPoints = 6;

    /// <returns>Null if the points give no result.</returns>
    public static SurfaceResult? Fit(RigSettings rig, ScanPlan plan, RigCalibration? calibration, IReadOnlyList<ScanPoint> pairs)
    {
        if (pairs.Count < LeastPoints)
        {
            return null;
        }

        try
        {
            return BenchOf.Scan(rig, plan, calibration, pairs).Fit();
        }
        catch (BadInputException)
        {
            return null;
        }
    }
}
