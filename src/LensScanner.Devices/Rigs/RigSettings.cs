using LensScanner.Devices.Rigs.Files;
using LensScanner.Devices.Sensors;

namespace LensScanner.Devices.Rigs;

/// <summary>What a rig file says of a bench. Lengths are mm, angles rad and times s; a name in U is a standard uncertainty.</summary>
internal sealed record RigSettings
{
    public int Version { get; init; } = 1;

    /// <summary>A name for reports.</summary>
    public string? Name { get; init; }

    /// <summary>Labels every result as simulated, whatever the devices say of themselves. False hides nothing.</summary>
    public bool Simulated { get; init; }

    /// <summary>Where the detector's plane is.</summary>
    public required ScreenSettings Screen { get; init; }

    /// <summary>The axis that steps the beam across the lens.</summary>
    public required AxisSettings Stage { get; init; }

    /// <summary>What finds the spot.</summary>
    public required DetectorSettings Detector { get; init; }

    /// <summary>An axis that carries the detector: b = carriage + reading.</summary>
    public AxisSettings? Carriage { get; init; }

    /// <summary>An axis that shifts the screen away from the lens.</summary>
    public AxisSettings? ScreenAxis { get; init; }

    /// <summary>A detector on a second screen, farther from the lens.</summary>
    public DetectorSettings? FarDetector { get; init; }

    /// <summary>An axis that carries the far detector.</summary>
    public AxisSettings? FarCarriage { get; init; }

    /// <summary>A switch for the laser. It is never a safety interlock.</summary>
    public LaserSettings? Laser { get; init; }

    /// <summary>How a lens rests. With it, the screen's distance is to the seat's plane, and the fit works out where each vertex is.</summary>
    public SeatSettings? Seat { get; init; }

    public BeamSettings Beam { get; init; } = new();

    public ThermalSettings? Thermal { get; init; }

    public ScanSettings Scan { get; init; } = new();

    /// <summary>I²C chips that sense the room, or the flow in a duct.</summary>
    public IReadOnlyList<SensorSettings>? Sensors { get; init; }

    public FlowSettings? Flow { get; init; }

    /// <summary>The devices that this rig has.</summary>
    internal IEnumerable<(Role Role, DeviceSettings Settings)> Devices =>
        Enum.GetValues<Role>().Where(role => DeviceFor(role) is not null).Select(role => (role, DeviceFor(role)!));

    internal DeviceSettings? DeviceFor(Role role) => role switch
    {
        Role.Stage => Stage,
        Role.Carriage => Carriage,
        Role.ScreenAxis => ScreenAxis,
        Role.FarCarriage => FarCarriage,
        Role.Detector => Detector,
        Role.FarDetector => FarDetector,
        _ => Laser,
    };

    internal RigSettings With(Role role, DeviceSettings device) => role switch
    {
        Role.Stage => this with { Stage = (AxisSettings)device },
        Role.Carriage => this with { Carriage = (AxisSettings)device },
        Role.ScreenAxis => this with { ScreenAxis = (AxisSettings)device },
        Role.FarCarriage => this with { FarCarriage = (AxisSettings)device },
        Role.Detector => this with { Detector = (DetectorSettings)device },
        Role.FarDetector => this with { FarDetector = (DetectorSettings)device },
        _ => this with { Laser = (LaserSettings)device },
    };
}

internal sealed record ScreenSettings
{
    /// <summary>From the screen to the lens's vertex, or to the plane of its seat where the rig has one.</summary>
    [Positive]
    public required double Distance { get; init; }

    /// <summary>Standard uncertainty of the distance.</summary>
    [NotNegative]
    public double? U { get; init; }

    /// <summary>How much farther from the lens the second screen is.</summary>
    [Positive]
    public double? Separation { get; init; }

    [NotNegative]
    public double? USeparation { get; init; }

    /// <summary>How well the screen is square to the beam.</summary>
    [NotNegative]
    public double? UTilt { get; init; }

    /// <summary>How well the detector's line lies at the beam's height. The default is 0.5.</summary>
    [Positive]
    public double? UAcross { get; init; }

    /// <summary>How well the detector's line is parallel to the stage's travel. The default is 0.005.</summary>
    [Positive]
    public double? URoll { get; init; }
}

internal sealed record BeamSettings
{
    /// <summary>Random error of the returning beam's direction at each point.</summary>
    [NotNegative]
    public double? UAngle { get; init; }

    /// <summary>The laser's, in nm. It gives the index of a named glass.</summary>
    [Between(350, 2300)]
    public double? Wavelength { get; init; }
}

internal sealed record ThermalSettings
{
    /// <summary>Of the lens and the bench, in °C. Results are corrected to 20 °C.</summary>
    [Between(-100, 200)]
    public double Temperature { get; init; } = 20;

    /// <summary>An ambient sensor's reading of temperature, by its name. Each scan then takes its temperature from that reading's log.</summary>
    public string? Sensor { get; init; }

    /// <summary>Standard uncertainty of the temperature, in K. With a sensor, it is of the difference between the sensor and the lens.</summary>
    [NotNegative]
    public required double U { get; init; }

    /// <summary>Per kelvin. The default is N-BK7's.</summary>
    [Between(-1e-3, 1e-3)]
    public double LensExpansion { get; init; } = 7.1e-6;

    /// <summary>Of the bench and its scales, per kelvin. The default is steel's.</summary>
    [Between(-1e-3, 1e-3)]
    public double BenchExpansion { get; init; } = 11.5e-6;
}

/// <summary>What is known of the face that is turned away from the beam.</summary>
internal enum BackFace
{
    /// <summary>It may reflect, coated or not, so its spot is searched for.</summary>
    Bare,

    /// <summary>It is ground or blackened, or the front is a mirror.</summary>
    Dead,
}

/// <summary>The plan to follow where a scan gives none, and how each point is taken.</summary>
internal sealed record ScanSettings
{
    public double? From { get; init; }

    public double? To { get; init; }

    [Between(2, 1_000_000)]
    public int Points { get; init; } = 24;

    /// <summary>Whether to search for the back face's reflection. The default is bare, which does.</summary>
    public BackFace? BackFace { get; init; }

    /// <summary>Readings averaged for each spot.</summary>
    [Between(1, 10_000)]
    public int Readings { get; init; } = 4;

    /// <summary>The wait between the end of a move and the first reading.</summary>
    [Between(0, 3600)]
    public double Settle { get; init; } = 0.05;

    /// <summary>How long a lost beam or device is waited for. The default is 10 s in the terminal, and 60 s in the service.</summary>
    [Between(0, 86_400)]
    public double? Patience { get; init; }
}
