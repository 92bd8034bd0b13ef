using LensScanner.Metrology.Reflection;
using MathNet.Numerics.Distributions;

namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>A 50 mm lens, 0.2 mm off centre, on a bench whose d is known only to 0.5 mm until a reference sphere is scanned.</summary>
internal static class CalibratedCase
{
    private const double ReferenceRadius = 40, UReference = 0.001, URemounting = 0.005;

    public static BenchCase Bench { get; } = new("calibrated", new() { Radius = 50, Centre = 0.2 })
    {
        Rig = BenchCase.OneScreen with { Screen = BenchCase.OneScreen.Screen with { U = 0.5 } },
        Plan = new() { From = -12, To = 12, Points = 24, UVertexShift = URemounting },
    };

    /// <summary>The certificate's error and that of mounting the lens in the sphere's place are drawn too.</summary>
    public static async Task<SurfaceResult> ScanAsync(int seed)
    {
        var truth = Bench.Draw(seed);
        var random = new Random(truth.Seed!.Value ^ 0x5bd1e995);
        var sphere = truth with { Lens = new() { Radius = Normal.Sample(random, ReferenceRadius, UReference), Centre = -0.1 }, Seed = random.Next() };
        var scan = await (Bench with { Plan = Bench.Plan with { Points = 60, UVertexShift = null } }).ScanAsync(sphere);
        var outcome = RigCalibrator.Calibrate("study", scan.AllReadings, scan.Geometry, ReferenceRadius, UReference);
        return await Bench.ScanAsync(truth with { Lens = truth.Lens with { Recess = Normal.Sample(random, 0, URemounting) } }, outcome.Calibration);
    }
}
