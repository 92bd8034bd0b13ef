using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Reflection;
using LensScanner.Simulation;
using MathNet.Numerics.Distributions;

namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>
/// A bench of plain screw stages: d known to 0.5 mm, scales to 2e-4, a turn of 1e-4 rad, periodic errors of 3 µm, a carriage that wanders by 10 µm
/// and a PSD that is linear to 5 µm. The simulator draws each as sines of random wavelength, which are not the calibration's basis.
/// </summary>
internal static class ImperfectBench
{
    private const double UReference = 0.001, UFlat = 1e-8, URemounting = 0.005;

    /// <summary>In mm/s and rad/s, at half a second for each move: 1 µm and 5 µrad in a minute.</summary>
    private const double UDrift = 0.001 / 60, UAngleDrift = 5e-6 / 60;

    private static readonly double[] References = [0, 40, -60];

    public static AnyLensCase Case { get; } = new(BenchCase.OneScreen with
    {
        Screen = BenchCase.OneScreen.Screen with { U = 0.5 },
        Stage = BenchCase.OneScreen.Stage with { Min = -15, Max = 15, UScale = 2e-4, Pitch = 1, UPeriodic = 0.003, UTurn = 1e-4 },
        Carriage = BenchCase.OneScreen.Carriage! with { Min = -90, Max = 90, UScale = 2e-4, Pitch = 2, UPeriodic = 0.003, UStraightness = 0.01 },
        Detector = BenchCase.OneScreen.Detector with { ULinearity = 0.005 },
        Scan = new() { From = -12, To = 12, Settle = 0.5, BackFace = BackFace.Dead },
    });

    /// <summary>The same with its d measured, so that the errors which repeat decide U before any calibration.</summary>
    public static AnyLensCase WithKnownDistance { get; } = new(Case.Rig with
    {
        Screen = Case.Rig.Screen with { U = 0.005 },
        Stage = Case.Rig.Stage with { UScale = 2e-5 },
        Carriage = Case.Rig.Carriage! with { UScale = 2e-5 },
    });

    public static BenchTruth Draw(AnyLensCase bench, Random random) => bench.DrawBench(random, new LensTruth()) with
    {
        Drift = Normal.Sample(random, 0, UDrift),
        AngleDrift = Normal.Sample(random, 0, UAngleDrift),
        Temperature = Normal.Sample(random, bench.Rig.Thermal!.Temperature, bench.Rig.Thermal.U),
        Detector = new() { Zero = Normal.Sample(random, 0, 0.1) },
    };

    /// <summary>A flat, a convex and a concave reference, 60 points on each. Their certificates' errors and their mounting are drawn too.</summary>
    public static async Task<RigCalibration> CalibrateAsync(AnyLensCase bench, BenchTruth truth, Random random)
    {
        var scans = new List<ReferenceScan>();
        foreach (var radius in References)
        {
            var isFlat = radius == 0;
            var trueRadius = isFlat ? 1 / Normal.Sample(random, 0, UFlat) : Normal.Sample(random, radius, UReference);
            var plan = ScanPlan.For(bench.Rig, points: 60) with { IsStaggered = true, BackFace = BackFace.Dead, UVertexShift = URemounting };
            var scan = await bench.ScanAsync(Mounted(truth, new LensTruth { Radius = trueRadius }, random), plan);
            var surface = ReferenceSurface.Of($"study {scans.Count}", null, isFlat ? double.PositiveInfinity : radius, isFlat ? UFlat : UReference);
            scans.Add(RigCalibrationRun.Scanned(surface, bench.Rig, plan, scan.Points));
        }

        return RigCalibrator.Calibrate("study", scans).Calibration;
    }

    /// <summary>A scan of 48 points, of a lens that has been put in the references' place.</summary>
    public static Task<LensOutcome> ScanAsync(AnyLensCase bench, BenchTruth truth, double radius, RigCalibration? calibration, Random random) => bench.ScanAsync(
        Mounted(truth, new LensTruth { Radius = radius }, random), ScanPlan.For(bench.Rig, points: 48) with { UVertexShift = URemounting }, calibration);

    /// <summary>One of the bare test lenses of Dugheanu's set, 17 mm across, with its thickness known to 2 µm and its index to 1e-4.</summary>
    public static Task<LensOutcome> ScanTestLensAsync(BenchTruth truth, TestLens lens, RigCalibration calibration, Random random)
    {
        const double UThickness = 0.002, UIndex = 1e-4;
        var glass = new LensTruth
        {
            Radius = lens.Front,
            Back = new() { Radius = lens.Back },
            Thickness = lens.Thickness,
            Index = TestLens.Index,
            Aperture = 17,
            Finish = Finish.Bare,
        };
        var plan = ScanPlan.For(Case.Rig) with
        {
            BackFace = BackFace.Bare,
            UVertexShift = URemounting,
            Thickness = Normal.Sample(random, lens.Thickness, UThickness),
            UThickness = UThickness,
            Index = Normal.Sample(random, TestLens.Index, UIndex),
            UIndex = UIndex,
        };
        return Case.ScanAsync(Mounted(truth, glass, random), plan, calibration);
    }

    private static BenchTruth Mounted(BenchTruth truth, LensTruth lens, Random random) => truth with
    {
        Seed = random.Next(),
        Lens = lens with { Centre = Normal.Sample(random, 0, 0.1), Recess = Normal.Sample(random, 0, URemounting) },
    };
}

/// <summary>A focimeter test lens of Dugheanu's paper. A radius of 0 is a flat.</summary>
internal sealed record TestLens(double Nominal, double Front, double Back, double Thickness)
{
    public const double Index = 1.5236;

    public static IReadOnlyList<TestLens> All { get; } =
    [
        new(-20, 0, 26.18, 1.05), new(-15, 505.8, 32.65, 1.02), new(-10, 261.8, 43.65, 1.2), new(-8, 212.3, 50, 1.01),
        new(-5, 141.5, 60.12, 1.01), new(-2, 105.44, 74.89, 1), new(2, 84.875, 124.45, 1.5), new(5, 58.996, 132.6, 1.4),
        new(8, 54.54, 308.3, 1.61), new(10, 46.345, 363.2, 1.72), new(15, 33.04, 435.851, 2.13), new(20, 26.18, 0, 2.41),
    ];

    /// <summary>The back vertex power in dioptres, from the powers of the two faces.</summary>
    public double Power
    {
        get
        {
            var first = (Index - 1) * LensOutcome.CurvatureOf(Front);
            var second = (1 - Index) * LensOutcome.CurvatureOf(Back);
            return 1000 * ((first / (1 - (first * Thickness / Index))) + second);
        }
    }
}
