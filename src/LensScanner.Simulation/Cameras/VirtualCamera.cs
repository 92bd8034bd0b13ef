using LensScanner.Devices.Cameras.V4l2;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Cameras;

/// <summary>The camera that watches one screen of a virtual bench.</summary>
internal sealed class VirtualCamera
{
    public const int Width = 1280;
    public const int Height = 960;

    /// <summary>The exposure, in seconds, at which a spot from bare glass that looks 1 mm across peaks at the detector's level.</summary>
    public const double UsualExposure = 0.005;

    /// <summary>The room's light in a second, in counts.</summary>
    private const double StrayLight = 30;

    private const int RandomStream = 200;
    private const int SpeckleStream = 220;

    private readonly VirtualBench _bench;
    private readonly VirtualScreen _screen;
    private readonly Random _random;
    private readonly CameraSensor _sensor;
    private byte[]? _lastSeen;
    private byte[]? _lastGiven;

    public VirtualCamera(VirtualBench bench, VirtualScreen screen)
    {
        _bench = bench;
        _screen = screen;
        _random = Noise.From(bench.Seed, RandomStream + (int)screen.Role);
        var contrast = screen.Truth.Speckle;
        _sensor = new(OpticsFor(screen.HalfWidth), _random)
        {
            Speckle = contrast > 0 ? new(contrast, Noise.From(bench.Truth.Build, SpeckleStream + (int)screen.Role)) : null,
        };
        Webcam = WebcamFor(Expose);
        Webcam.NextTrouble = NextTrouble;
    }

    /// <summary>The camera as it is during a scan.</summary>
    public SimulatedWebcam Webcam { get; }

    /// <summary>Of the target that suits a screen, in mm.</summary>
    public static double TargetPitchFor(double halfWidth) => halfWidth / 10;

    /// <param name="take">Pictures of one number have the same noise.</param>
    public static byte[] PictureOfTarget(double halfWidth, int take) =>
        new CameraSensor(OpticsFor(halfWidth), new Random(take)).ExposeTarget(TargetPitchFor(halfWidth));

    /// <summary>It sees a fifth more of the screen than it must.</summary>
    public static CameraOptics OpticsFor(double halfWidth) => new(Width, Height, 1.2 * halfWidth);

    /// <summary>The camera with the printed target on the screen.</summary>
    public SimulatedWebcam OnTarget()
    {
        // A picture of the target is slow to render, so two take turns.
        var pictures = Enumerable.Range(1, 2).Select(take => PictureOfTarget(_screen.HalfWidth, take)).ToArray();
        var shown = 0;
        return WebcamFor(_ => pictures[shown++ % pictures.Length]);
    }

    /// <summary>The pixels of the next frame, with the faults of a detector's samples.</summary>
    public byte[] Expose(double seconds)
    {
        // The detector's stated noise appears as the shimmer of the air, which moves the spots from frame to frame.
        var detector = _screen.Settings;
        var shimmer = _screen.Truth.Noise ?? detector.U ?? 0;
        var (dx, dy) = (_random.Gaussian(shimmer), _random.Gaussian(shimmer));
        var spots = _screen.Spots()
            .Select(spot => spot with { X = (spot.X + dx) * detector.Sign / detector.Gain, Y = (spot.Y + dy) / detector.Gain });
        var level = _screen.Truth.Level * seconds / UsualExposure;
        var seen = _sensor.Expose(Strike(FaultKind.Dark) is null ? [.. spots] : [], level, (int)Math.Round(StrayLight * seconds));
        var given = seen;
        if (Strike(FaultKind.RepeatedReading) is not null)
        {
            given = _lastGiven ?? seen;
        }
        else if (Strike(FaultKind.LaggingReading) is not null)
        {
            given = _lastSeen ?? seen;
        }

        _lastSeen = seen;
        _lastGiven = given;
        return given;
    }

    /// <summary>It has the format that the rig file asks for.</summary>
    private SimulatedWebcam WebcamFor(Func<double, byte[]> expose) => new(Width, Height, expose, _bench.Time)
    {
        Formats = [_screen.Settings.Format is { } name ? VideoFormat.Named(name)! : VideoFormat.Grey],
        Y16Scale = 1 << ((_screen.Settings.Bits ?? 10) - 8),
    };

    private FrameTrouble NextTrouble()
    {
        if ((Strike(FaultKind.Unplug) ?? Strike(FaultKind.SilentUnplug)) is { } unplug)
        {
            Webcam.Unplug(unplug.Duration, isNoticed: unplug.Kind == FaultKind.Unplug);
            return FrameTrouble.Stall;
        }

        if (Strike(FaultKind.LostReply) is not null)
        {
            return FrameTrouble.Lost;
        }

        return Strike(FaultKind.GarbledReply) is null ? FrameTrouble.None : FrameTrouble.Damaged;
    }

    private Fault? Strike(FaultKind kind) => _bench.Faults.Strike(kind, _screen.Role);
}
