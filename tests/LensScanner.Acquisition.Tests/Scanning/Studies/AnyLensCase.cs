using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using MathNet.Numerics.Distributions;

namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>How one scan of an unknown lens ended.</summary>
/// <param name="Result">Null if it failed, and then <paramref name="Failure"/> says why.</param>
internal sealed record LensOutcome(LensTruth Lens, SurfaceResult? Result, IReadOnlyList<Warning> Warnings, string? Failure, IReadOnlyList<ScanPoint> Points, int Moves)
{
    /// <summary>Whether it gave one radius for the front face, with no warning that withholds a verdict.</summary>
    public bool IsMeasured => Result is not null && !Has("back-face") && !Has("front-open");

    /// <summary>The error of the curvature, which a flat has too, over its U.</summary>
    public double Error => Math.Abs(Result!.Curvature.Value - CurvatureOf(Lens.Radius)) / Result.Curvature.ExpandedUncertainty;

    /// <summary>The same for the reading that takes the reflections the other way round.</summary>
    public double? OtherError => Result?.Faces?.OtherReading?.Curvature is { } other ? Math.Abs(other.Value - CurvatureOf(Lens.Radius)) / other.ExpandedUncertainty : null;

    public static double CurvatureOf(double radius) => radius == 0 ? 0 : 1 / radius;

    public bool Has(string code) => Warnings.Any(warning => warning.Code == code);
}

/// <summary>A lens as it comes, on a bench whose fixed errors are as large as its rig file says. The scan is told nothing but the rig.</summary>
internal sealed record AnyLensCase(RigSettings Rig)
{
    /// <summary>The default simulated rig, with a laser that leaves room for a flint and a threshold that sees a good coating.</summary>
    public static AnyLensCase Psd { get; } = new(new RigSettings
    {
        Screen = new() { Distance = 100, U = 0.02, UTilt = 0.0002 },
        Beam = new() { UAngle = 5e-6 },
        Stage = Axis("X", 15) with { Pitch = 1, UPeriodic = 0.001, UTurn = 5e-5 },
        Carriage = Axis("Y", 90) with { Pitch = 2, UPeriodic = 0.002, UStraightness = 0.005 },
        Detector = new() { Driver = Drivers.ConexPsd, Port = DeviceSettings.SimulatedPort, U = 0.01, ULinearity = 0.003, MinLevel = 0.01 },
        Scan = new() { From = -12, To = 12, Settle = 0, Patience = 0 },
    })
    { Level = 0.3 };

    /// <summary>The simulated low-cost rig, with speckle on its screen and a laser bright enough for a coated face.</summary>
    public static AnyLensCase WithCamera { get; } = new(Psd.Rig with
    {
        Carriage = null,
        Detector = new() { Driver = Drivers.Camera, Port = DeviceSettings.SimulatedPort, U = 0.01, UScale = 1e-4 },
        Scan = Psd.Rig.Scan with { Readings = 1 },
    })
    { Level = 10, Camera = InstantCamera.For };

    /// <summary>That of a spot from bare N-BK7.</summary>
    public double Level { get; init; } = 0.45;

    public Func<VirtualBench, VirtualScreen, IDetector>? Camera { get; init; }

    /// <summary>
    /// 6 to 50 mm across, with |R| from 8 to 1,000 mm evenly in its logarithm: plano, bi- and meniscus lenses in equal parts, either way round.
    /// Half are bare, a quarter coated on one side, and a quarter on both. Each has a centring error, and lies up to 1 mm off centre.
    /// </summary>
    public static LensTruth DrawLens(Random random)
    {
        double Between(double low, double high) => low + (random.NextDouble() * (high - low));
        double AnyRadius() => Math.Exp(Between(Math.Log(8), Math.Log(1000)));
        var sign = random.Next(2) == 0 ? 1 : -1;
        var (first, second) = random.Next(6) switch
        {
            0 => (AnyRadius(), 0),
            1 => (0, AnyRadius()),
            2 or 3 => (AnyRadius(), -AnyRadius()),
            _ => (AnyRadius(), AnyRadius()),
        };

        // No face is steeper than 49° at its rim, and the glass is at least 1 mm thick everywhere.
        var steepest = new[] { first, second }.Where(radius => radius != 0).Min(Math.Abs);
        var diameter = Between(6, Math.Min(50, 1.5 * steepest));
        double Sag(double radius) => radius == 0 ? 0 : radius * (1 - Math.Sqrt(1 - Math.Pow(diameter / 2 / radius, 2)));
        var coated = random.Next(8);
        return new LensTruth
        {
            Radius = sign * first,
            Aperture = diameter,
            Thickness = Between(1, 4) + Math.Max(0, Sag(sign * first) - Sag(sign * second)),
            Index = Between(1.45, 1.8),
            Centre = Between(-1, 1),
            CentreY = Normal.Sample(random, 0, 0.02),
            Finish = coated is 0 or 2 or 3 ? Finish.Coated : Finish.Bare,
            Coating = Between(0.0025, 0.015),
            Back = new()
            {
                Radius = sign * second,
                Wedge = Normal.Sample(random, 0, 3e-4),
                WedgeY = Normal.Sample(random, 0, 3e-4),
                Finish = coated is 1 or 2 or 3 ? Finish.Coated : Finish.Bare,
                Coating = Between(0.0025, 0.015),
            },
        };
    }

    /// <summary>The streams of neighbouring seeds of <see cref="Random"/> are correlated.</summary>
    public static Random RandomOf(int seed) => new(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed))));

    /// <summary>A PSD's chip is not quite as wide, nor its scale as true, as the rig file takes them to be.</summary>
    public BenchTruth DrawBench(Random random, LensTruth lens)
    {
        double Error(double? u) => Normal.Sample(random, 0, u ?? 0);
        var isPsd = Rig.Carriage is not null;
        return new BenchTruth
        {
            Seed = random.Next(),
            Build = random.Next(),
            Lens = lens,
            Screen = new() { Distance = Rig.Screen.Distance + Error(Rig.Screen.U), Tilt = Error(Rig.Screen.UTilt) },
            Stage = new() { ScaleError = Error(Rig.Stage.UScale) },
            Carriage = new() { ScaleError = Error(Rig.Carriage?.UScale) },
            Detector = new()
            {
                Zero = Error(0.1),
                ScaleError = Error(isPsd ? 0.01 : Rig.Detector.UScale),
                Width = isPsd ? 9 + random.NextDouble() : null,
                Level = Level,
                Speckle = isPsd ? 0 : 0.1,
            },
        };
    }

    public Task<LensOutcome> ScanAsync(int seed)
    {
        var random = RandomOf(seed);
        return ScanAsync(DrawBench(random, DrawLens(random)), ScanPlan.For(Rig));
    }

    /// <summary>The real scan loop and fit, with the points kept in memory.</summary>
    public async Task<LensOutcome> ScanAsync(BenchTruth truth, ScanPlan plan, RigCalibration? calibration = null, List<ScanPoint>? earlier = null)
    {
        var clock = new WaitlessClock();
        await using var rig = new InstantRig(Rig, truth, time: clock, camera: Camera);
        var context = new RigContext(rig, clock, Serilog.Core.Logger.None);
        List<ScanPoint> points = [.. earlier ?? []];
        int Moves() => rig.Bench.SlideFor(Rig.Carriage is null ? Role.Stage : Role.Carriage).Moves;
        try
        {
            var remarks = await new ScanLoop(context, plan, calibration, earlier ?? [], (point, _) => points.Add(point)).RunAsync(CancellationToken.None);
            var result = BenchOf.Scan(Rig, plan, calibration, points).Fit();
            return new(truth.Lens, result, [.. remarks, .. result.Warnings], null, points, Moves());
        }
        catch (Exception error) when (error is RigFaultException or BadInputException)
        {
            return new(truth.Lens, null, [], error.Message, points, Moves());
        }
    }

    private static AxisSettings Axis(string name, double reach) =>
        new() { Driver = Drivers.Grbl, Port = DeviceSettings.SimulatedPort, Axis = name, Min = -reach, Max = reach, U = 0.001, UScale = 2e-5 };
}
