using LensScanner.Devices.Detectors;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Bench;

/// <summary>The light at one detector.</summary>
internal sealed class VirtualScreen(VirtualBench bench, Role role, DetectorSettings settings, DetectorTruth truth)
{
    /// <summary>A camera watches the whole screen, unless the rig file says otherwise.</summary>
    private const double CameraHalfWidth = 100;

    private readonly Random _random = Noise.From(bench.Seed, (int)role);
    private PsdSample? _lastSeen;
    private PsdSample? _lastGiven;

    public Role Role => role;

    public DetectorSettings Settings => settings;

    public DetectorTruth Truth => truth;

    public double HalfWidth => HalfWidthOf(settings);

    public static double HalfWidthOf(DetectorSettings detector) =>
        detector.HalfWidth ?? (detector.Driver == Drivers.Camera ? CameraHalfWidth : PsdSample.UsualHalfWidth);

    /// <summary>The spots now on the screen, on the detector or not, with the main one first. None if the laser is off.</summary>
    public IReadOnlyList<Spot> Spots()
    {
        lock (bench.Sync)
        {
            var (main, ghost) = bench.Trace(this);
            return [.. new[] { main, ghost }.OfType<Spot>()];
        }
    }

    /// <summary>What a PSD here reports now, with its noise and its faults.</summary>
    public PsdSample Sample()
    {
        lock (bench.Sync)
        {
            var seen = Look();
            var given = bench.Faults.Strike(FaultKind.Dark, role) is not null ? Darkness()
                : bench.Faults.Strike(FaultKind.RepeatedReading, role) is not null ? _lastGiven ?? seen
                : bench.Faults.Strike(FaultKind.LaggingReading, role) is not null ? _lastSeen ?? seen
                : seen;
            (_lastSeen, _lastGiven) = (seen, given);
            return given;
        }
    }

    /// <summary>A PSD gives the centroid of all the light on its chip. A camera can tell the ghost from the spot.</summary>
    private PsdSample Look()
    {
        var (main, ghost) = bench.Trace(this);
        var (a, b) = (OnChip(main), settings.Driver == Drivers.Camera ? default : OnChip(ghost));
        var power = a.Power + b.Power;
        var noise = truth.Noise ?? settings.U ?? 0;
        return power <= 0 ? Darkness() : new(
            ((a.X * a.Power + b.X * b.Power) / power + _random.Gaussian(noise)) * settings.Sign / settings.Gain,
            ((a.Y * a.Power + b.Y * b.Power) / power + _random.Gaussian(noise)) / settings.Gain,
            Math.Min(1, power * truth.Level));
    }

    /// <summary>With no light, a PSD's position is the ratio of two noises.</summary>
    private PsdSample Darkness() => new(_random.Gaussian(1), _random.Gaussian(1), 0);

    /// <summary>The part of a spot that is on the chip, taking the spot as an evenly lit square.</summary>
    private (double X, double Y, double Power) OnChip(Spot? spot)
    {
        if (spot is not { } light)
        {
            return default;
        }

        var edge = truth.Width / 2 ?? HalfWidth + 1;
        var (x, y) = (Overlap(light.X), Overlap(light.Y));
        return (x.Middle, y.Middle, light.Power * x.Part * y.Part);

        (double Middle, double Part) Overlap(double centre)
        {
            var (low, high) = (Math.Max(centre - light.Diameter / 2, -edge), Math.Min(centre + light.Diameter / 2, edge));
            return ((low + high) / 2, Math.Max(0, high - low) / light.Diameter);
        }
    }
}
