using LensScanner.Devices.Rigs;

namespace LensScanner.Simulation.Bench;

/// <summary>The errors of an axis that repeat at every visit, and from scan to scan. Places are on the bench's scale.</summary>
internal sealed class Guideway
{
    private const int BuildStream = 300;

    /// <summary>In mm: a common lead, for a rig file that gives none.</summary>
    private const double UsualPitch = 2;

    /// <summary>A smooth error stays much the same over this part of the travel.</summary>
    private const double CorrelatedPart = 1.0 / 8;

    /// <summary>The waviness of a stage's turn, as a part of the stated steady turn.</summary>
    private const double WavyPart = 1.0 / 8;

    private readonly Waves _periodic;
    private readonly Waves _linearity;
    private readonly Waves _straightness;
    private readonly Waves _turnWaves;
    private readonly Waves _turnWavesY;
    private readonly double _turnRate;
    private readonly double _turnRateY;

    public Guideway(int build, Role role, AxisSettings settings, AxisTruth truth)
    {
        var random = Noise.From(build, BuildStream + (int)role);
        var travel = settings.Max - settings.Min;
        var length = CorrelatedPart * travel;
        _periodic = Waves.Periodic(random, new(truth.Periodic, settings.UPeriodic), truth.Pitch ?? settings.Pitch ?? UsualPitch);
        _linearity = Waves.Smooth(random, new(truth.Linearity, settings.ULinearity), length);
        _straightness = Waves.Smooth(random, new(truth.Straightness, settings.UStraightness), length);
        _turnWaves = Waves.Smooth(random, new(truth.TurnWave, WavyPart * settings.UTurn), length);
        _turnWavesY = Waves.Smooth(random, new(truth.TurnWave, WavyPart * settings.UTurn), length);
        var (drawn, drawnY) = (random.Gaussian(1), random.Gaussian(1));
        _turnRate = (truth.Turn ?? drawn * settings.UTurn ?? 0) / travel;
        _turnRateY = (truth.TurnY ?? drawnY * settings.UTurn ?? 0) / travel;
    }

    /// <summary>How much farther along the load is than it should be.</summary>
    public double PositionError(double place) => _periodic.At(place) + _linearity.At(place);

    /// <summary>How much farther from the lens a carriage holds its detector.</summary>
    public double Wander(double place) => _straightness.At(place);

    /// <summary>The angles by which a stage's yaw and pitch turn the returning beam toward greater b, and across the scan.</summary>
    public (double Along, double Across) Turn(double place) =>
        (_turnRate * place + _turnWaves.At(place), _turnRateY * place + _turnWavesY.At(place));
}
