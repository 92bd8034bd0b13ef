using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Devices.Rigs;

internal enum StageLoad
{
    Beam,
    Lens,
}

internal sealed record AxisSettings : DeviceSettings
{
    /// <summary>Which of its controller's axes: a letter for GRBL, a number for Zaber.</summary>
    [MayBeNumber]
    public string? Axis { get; init; }

    /// <summary>The lower soft limit, on the bench's scale.</summary>
    public required double Min { get; init; }

    /// <summary>The upper soft limit.</summary>
    public required double Max { get; init; }

    /// <summary>Random uncertainty of one position.</summary>
    [NotNegative]
    public double? U { get; init; }

    /// <summary>Relative uncertainty of the axis's scale, the same at every point.</summary>
    [NotNegative]
    public double? UScale { get; init; }

    /// <summary>The lead of the screw, or the period of whatever else drives the axis.</summary>
    [Positive]
    public double? Pitch { get; init; }

    /// <summary>The rms error of position that repeats with the pitch.</summary>
    [NotNegative]
    public double? UPeriodic { get; init; }

    /// <summary>The rms error of position that changes slowly over the travel.</summary>
    [NotNegative]
    public double? ULinearity { get; init; }

    /// <summary>For the stage: of the change in the returning beam's direction from one end of the travel to the other.</summary>
    [NotNegative]
    public double? UTurn { get; init; }

    /// <summary>For the carriage: the detector's rms wandering along the beam.</summary>
    [NotNegative]
    public double? UStraightness { get; init; }

    /// <summary>bench = offset + sign × controller.</summary>
    public double Offset { get; init; }

    /// <summary>−1 for a controller that counts against the bench's scale.</summary>
    public int Sign { get; init; } = 1;

    /// <summary>False for a stage without limit switches. Its zero is then wherever the controller's is.</summary>
    public bool Home { get; init; } = true;

    /// <summary>
    /// What the stage moves. Either way its position grows with the beam's offset h from the lens axis. Where it
    /// carries the lens, the detector sees b − h.
    /// </summary>
    public StageLoad Carries { get; init; }

    /// <summary>The run-up with which every target is approached from below. It must exceed the slack in the drive.</summary>
    [NotNegative]
    public double Backlash { get; init; }

    /// <summary>For controllers that count in steps of their own: Zaber and Thorlabs.</summary>
    [Positive]
    public double? CountsPerMm { get; init; }

    /// <summary>How far from its target the axis may come to rest. The default suits the driver.</summary>
    [Positive]
    public double? Tolerance { get; init; }

    /// <summary>The longest that one move, or homing, may take.</summary>
    [Between(0.01, 3600)]
    public double MoveTimeout { get; init; } = 120;

    /// <summary>For Newport controllers: the pause after a command that has no reply, in which they may miss another. The default is 0.1.</summary>
    [Between(0, 10)]
    public double? CommandGap { get; init; }

    /// <summary>The lowest position that leaves room for the run-up.</summary>
    internal double LowestTarget => Min + Backlash;

    internal double ToBench(double controller) => Offset + Sign * controller;

    internal double ToController(double bench) => (bench - Offset) * Sign;
}
