using Iot.Device.Media;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Cameras;

/// <summary>The camera that watches one screen of a virtual bench.</summary>
internal sealed class VirtualCamera
{
    public const int Width = 1280;
    public const int Height = 960;

    private const int RandomStream = 200;

    private readonly VirtualBench _bench;
    private readonly VirtualScreen _screen;
    private readonly Random _random;
    private readonly CameraSensor _sensor;
    private byte[]? _lastSeen;
    private byte[]? _lastGiven;

    public VirtualCamera(VirtualBench bench, VirtualScreen screen)
    {
        (_bench, _screen, _random) = (bench, screen, Noise.From(bench.Seed, RandomStream + (int)screen.Role));
        _sensor = new(new(Width, Height, 1.2 * screen.HalfWidth), _random);
    }

    /// <summary>Of the target that suits this screen, in mm.</summary>
    public double TargetPitch => _screen.HalfWidth / 10;

    /// <summary>The camera as it is during a scan.</summary>
    public VideoDevice Open(VideoConnectionSettings settings) => new SimulatedVideoDevice(settings, Width, Height, NextFrame);

    /// <summary>The camera with the printed target on the screen.</summary>
    public VideoDevice OpenOnTarget(VideoConnectionSettings settings)
    {
        // A picture of the target is slow to render, so two take turns.
        var (pictures, shown) = (new byte[2][], 0);
        return new SimulatedVideoDevice(settings, Width, Height, _ => pictures[shown++ % 2] ??= PictureOfTarget());
    }

    public byte[] PictureOfTarget() => _sensor.ExposeTarget(TargetPitch);

    private byte[] NextFrame(VideoConnectionSettings settings)
    {
        // The detector's stated noise appears as the shimmer of the air, which moves the spot from frame to frame.
        var (shimmer, detector) = (_screen.Truth.Noise ?? _screen.Settings.U ?? 0, _screen.Settings);
        var (dx, dy) = (_random.Gaussian(shimmer), _random.Gaussian(shimmer));
        var spots = _screen.Spots()
            .Select(spot => spot with { X = (spot.X + dx) * detector.Sign / detector.Gain, Y = (spot.Y + dy) / detector.Gain });
        var level = _screen.Truth.Level * settings.ExposureTime / SimulatedVideoDevice.UsualExposure;
        var seen = _sensor.Expose(Strikes(FaultKind.Dark) ? [] : [.. spots], level);
        var given = Strikes(FaultKind.RepeatedReading) ? _lastGiven ?? seen : Strikes(FaultKind.LaggingReading) ? _lastSeen ?? seen : seen;
        (_lastSeen, _lastGiven) = (seen, given);
        return given;
    }

    private bool Strikes(FaultKind kind) => _bench.Faults.Strike(kind, _screen.Role) is not null;
}
