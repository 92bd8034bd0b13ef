using LensScanner.Devices.Detectors;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Optics;

namespace LensScanner.Simulation.Bench;

/// <summary>The light at one detector.</summary>
internal sealed class VirtualScreen(VirtualBench bench, Role role, DetectorSettings settings, DetectorTruth truth)
{
    /// <summary>A camera watches the whole screen, unless the rig file says otherwise.</summary>
    private const double CameraHalfWidth = 100;

    /// <summary>A level below this is lost in the electronics' own noise.</summary>
    private const double LeastLevel = 1e-3;

    /// <summary>The part of a reading's noise that is the electronics' at full scale. It grows as the light falls.</summary>
    private const double ElectronicPart = 0.1;

    /// <summary>The laser's relative flicker from sample to sample.</summary>
    private const double Flicker = 0.003;

    private const int FlickerStream = 400;
    private const int BuildStream = 500;

    private readonly Random _random = Noise.From(bench.Seed, (int)role);
    private readonly Random _flicker = Noise.From(bench.Seed, FlickerStream + (int)role);
    private readonly Waves _nonLinearity = Waves.Smooth(
        Noise.From(bench.Truth.Build, BuildStream + (int)role), new(truth.Linearity, settings.ULinearity), HalfWidthOf(settings) / 2);

    private PsdSample? _lastSeen;
    private PsdSample? _lastGiven;

    public Role Role => role;

    public DetectorSettings Settings => settings;

    public DetectorTruth Truth => truth;

    public double HalfWidth => HalfWidthOf(settings);

    public static double HalfWidthOf(DetectorSettings detector) =>
        detector.HalfWidth ?? (detector.Driver == Drivers.Camera ? CameraHalfWidth : PsdSample.UsualHalfWidth);

    /// <summary>The spots now on the screen, on the detector or not, the front face's first. None if the laser is off.</summary>
    public IReadOnlyList<Spot> Spots()
    {
        lock (bench.Sync)
        {
            return bench.Trace(this).ConvertAll(spot => spot with { X = spot.X + _nonLinearity.At(spot.X) });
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

    /// <summary>A PSD gives the centroid of all the light on its chip. In a camera's place it sees the front face's spot alone.</summary>
    private PsdSample Look()
    {
        var edge = truth.Width / 2 ?? HalfWidth + 1;
        double power = 0, momentX = 0, momentY = 0;
        foreach (var spot in bench.Trace(this).Where(spot => !spot.IsGhost || settings.Driver != Drivers.Camera))
        {
            var along = Gaussian.Between(-edge, edge, spot.X, spot.Diameter);
            var across = Gaussian.Between(-edge, edge, spot.Y, spot.DiameterY);
            var onChip = spot.Power * along.Part * across.Part;
            power += onChip;
            momentX += onChip * (along.Centroid + _nonLinearity.At(along.Centroid));
            momentY += onChip * across.Centroid;
        }

        var level = power * truth.Level;
        if (level < LeastLevel)
        {
            return Darkness();
        }

        // The stated noise is that of a spot of the usual level.
        var stated = truth.Noise ?? settings.U ?? 0;
        var noise = stated * double.Hypot(1, ElectronicPart * Math.Max(0, 1 / level - 1 / truth.Level));
        var x = momentX / power + _random.Gaussian(noise);
        var y = momentY / power + _random.Gaussian(noise);
        var flicker = stated > 0 ? _flicker.Gaussian(Flicker) : 0;
        return new(x * settings.Sign / settings.Gain, y / settings.Gain, Math.Min(1, level * (1 + flicker)));
    }

    /// <summary>With no light, a PSD's position is the ratio of two noises.</summary>
    private PsdSample Darkness() => new(_random.Gaussian(1), _random.Gaussian(1), 0);
}
