using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Reflection;
using LensScanner.Simulation;
using MathNet.Numerics.Distributions;

namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>A lens on a simulated bench of believable parts, whose fixed errors are as large as its rig file says.</summary>
internal sealed record BenchCase(string Name, LensTruth Lens)
{
    private const string Simulated = DeviceSettings.SimulatedPort;

    /// <summary>A 1 µm stage, 10 µm of noise in a reading, scales good to 20 µm/m, a room at 22 °C, and no errors that repeat.</summary>
    public static RigSettings OneScreen { get; } = new()
    {
        Screen = new() { Distance = 100, U = 0.005, UTilt = 0.001 },
        Stage = Axis("X", 30) with { UTurn = 0 },
        Carriage = Axis("Y", 300) with { UStraightness = 0 },
        Detector = new() { Driver = Drivers.ConexPsd, Port = Simulated, U = 0.01, ULinearity = 0 },
        Beam = new() { UAngle = 1e-5 },
        Thermal = new() { Temperature = 22, U = 0.5 },
        Scan = new() { Settle = 0 },
    };

    public static RigSettings TwoScreens { get; } = OneScreen with
    {
        Screen = OneScreen.Screen with { U = 0.5, Separation = 100, USeparation = 0.003 },
        FarCarriage = Axis("Z", 300),
        FarDetector = OneScreen.Detector,
    };

    public static IReadOnlyList<BenchCase> All { get; } =
    [
        new("convex", new() { Radius = 50 }),
        new("concave", new() { Radius = -80 }),
        new("nearly flat", new() { Radius = 10_000 }),
        new("decentred", new() { Radius = 50, Centre = 1.5 }),
        new("parabolic", new() { Radius = 45, Conic = -1 }) { Plan = Usual with { Model = SurfaceModel.Parabola } },
        new("two screens", new() { Radius = 50, Centre = 0.2 }) { Rig = TwoScreens },
    ];

    public RigSettings Rig { get; init; } = OneScreen;

    public ScanPlan Plan { get; init; } = Usual;

    /// <summary>What is the same at every point of a scan: its standard uncertainty, infinite if unknown, and how to add an error to it.</summary>
    public (double U, Func<BenchTruth, double, BenchTruth> Shift)[] FixedErrors =>
    [
        (double.PositiveInfinity, (truth, by) => truth with { Lens = truth.Lens with { Centre = truth.Lens.Centre + by } }),
        (double.PositiveInfinity, (truth, by) => truth with { Detector = truth.Detector with { Zero = by } }),
        (Rig.Screen.U!.Value, (truth, by) => truth with { Screen = truth.Screen with { Distance = Rig.Screen.Distance + by } }),
        (Rig.Screen.UTilt!.Value, (truth, by) => truth with { Screen = truth.Screen with { Tilt = by } }),
        (Rig.Stage.UScale!.Value, (truth, by) => truth with { Stage = new() { ScaleError = by } }),
        (Rig.Carriage!.UScale!.Value, (truth, by) => truth with { Carriage = new() { ScaleError = by } }),
        (Rig.Thermal!.U, (truth, by) => truth with { Temperature = Rig.Thermal.Temperature + by }),
        (1e-6, (truth, by) => truth with { LensExpansion = Rig.Thermal.LensExpansion + by }),
        .. Rig.FarDetector is null ? [] : FarErrors,
    ];

    private static ScanPlan Usual => new() { From = -12, To = 12, Points = 24 };

    private (double U, Func<BenchTruth, double, BenchTruth> Shift)[] FarErrors =>
    [
        (double.PositiveInfinity, (truth, by) => truth with { FarDetector = truth.FarDetector with { Zero = by } }),
        (Rig.Screen.USeparation!.Value, (truth, by) => truth with { Screen = truth.Screen with { Separation = Rig.Screen.Separation + by } }),
        (Rig.FarCarriage!.UScale!.Value, (truth, by) => truth with { FarCarriage = new() { ScaleError = by } }),
    ];

    /// <summary>One bench, with each fixed error drawn. The centre and the zeros, which nobody states, scatter by 0.1 mm.</summary>
    public BenchTruth Draw(int seed)
    {
        var random = new Random(HashOf(seed));
        return FixedErrors.Aggregate(
            new BenchTruth { Lens = Lens, Seed = random.Next() },
            (truth, error) => error.Shift(truth, Normal.Sample(random, 0, double.IsFinite(error.U) ? error.U : 0.1)));
    }

    /// <summary>The real scan loop and fit, with the points kept in memory.</summary>
    public async Task<SurfaceResult> ScanAsync(BenchTruth truth, RigCalibration? calibration = null, Action<ScanEvent>? listener = null)
    {
        await using var rig = new InstantRig(Rig, truth);
        var (context, points) = (new RigContext(rig, TimeProvider.System, Serilog.Core.Logger.None) { Listener = listener }, new List<ScanPoint>());
        await new ScanLoop(context, Plan, calibration, [], (point, _) => points.Add(point)).RunAsync(CancellationToken.None);
        return SurfaceAnalysis.Fit(BenchOf.Readings(Rig, points), BenchOf.Geometry(Rig, Plan, calibration, points), Plan.Surface);
    }

    private static AxisSettings Axis(string name, double reach) =>
        new() { Driver = Drivers.Grbl, Port = Simulated, Axis = name, Min = -reach, Max = reach, U = 0.001, UScale = 2e-5, Pitch = 1, UPeriodic = 0 };

    /// <summary>The streams of neighbouring seeds of <see cref="Random"/> are correlated.</summary>
    private int HashOf(int seed) =>
        BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Name} {seed}"))));
}
