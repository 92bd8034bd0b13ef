using LensScanner.Devices.Rigs;
using LensScanner.Devices.Rigs.Files;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Flow;
using LensScanner.Simulation.Optics;

namespace LensScanner.Simulation;

/// <summary>
/// How the simulated bench really is: a rig file's <c>simulation</c> section. What is left out is as the rig file states it, so
/// each noise defaults to the stated <c>u</c>. Lengths are mm at 20 °C, angles rad and times s.
/// </summary>
internal sealed record BenchTruth
{
    /// <summary>Without one, every run has different noise.</summary>
    public int? Seed { get; init; }

    /// <summary>Draws the errors that repeat from scan to scan. Another number is another bench, built of like parts.</summary>
    public int Build { get; init; } = 1;

    public LensTruth Lens { get; init; } = new();

    /// <summary>Lenses side by side along the stage, each at its <c>centre</c>, in place of the one.</summary>
    public IReadOnlyList<LensTruth>? Tray { get; init; }

    public ScreenTruth Screen { get; init; } = new();

    public AxisTruth Stage { get; init; } = new();

    public AxisTruth Carriage { get; init; } = new();

    public AxisTruth ScreenAxis { get; init; } = new();

    public AxisTruth FarCarriage { get; init; } = new();

    public DetectorTruth Detector { get; init; } = new();

    public DetectorTruth FarDetector { get; init; } = new();

    /// <summary>Random error of the returning beam's direction, drawn anew at each move of the stage.</summary>
    [NotNegative]
    public double? AngleNoise { get; init; }

    public BeamTruth Beam { get; init; } = new();

    /// <summary>Gives every spot this size, in place of that which follows from the beam and the lens.</summary>
    [Positive]
    public double? SpotDiameter { get; init; }

    /// <summary>The true radius of a seat that is a ring.</summary>
    [Positive]
    public double? SeatRadius { get; init; }

    /// <summary>Of the lens and the bench, in °C.</summary>
    [Between(-100, 200)]
    public double? Temperature { get; init; }

    [Between(-1e-3, 1e-3)]
    public double? LensExpansion { get; init; }

    [Between(-1e-3, 1e-3)]
    public double? BenchExpansion { get; init; }

    /// <summary>How fast the lens creeps along the scan, in mm/s.</summary>
    public double Drift { get; init; }

    /// <summary>How fast the returning beam turns toward greater b, in rad/s, as when the laser's mount warms.</summary>
    public double AngleDrift { get; init; }

    /// <summary>How fast the lens and the bench warm, in K/s.</summary>
    [Between(-1, 1)]
    public double Warming { get; init; }

    /// <summary>How many times faster than life the axes travel.</summary>
    [Between(1e-3, 1e9)]
    public double SpeedUp { get; init; } = 15;

    /// <summary>Whether moves take no time at all.</summary>
    public bool Instant { get; init; }

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public Twins.ControllerTruth Controllers { get; init; } = new();

    public FlowTruth? Flow { get; init; }

    public static BenchTruth From(RigFile file)
    {
        if (file.Simulation is not { } section)
        {
            return new();
        }

        var truth = SettingsBinder.Bind<BenchTruth>(section);
        if (truth.Tray is not null && section["lens"] is not null)
        {
            throw section.Error("tray", "cannot be given together with \"lens\"");
        }

        foreach (var (index, fault) in truth.Faults.Index())
        {
            if (fault.Objection(file.Settings) is { } cause)
            {
                throw section["faults"]!.Children[index].Error(cause);
            }
        }

        return truth;
    }

    internal AxisTruth AxisFor(Role role) => role switch
    {
        Role.Stage => Stage,
        Role.Carriage => Carriage,
        Role.ScreenAxis => ScreenAxis,
        _ => FarCarriage,
    };
}

/// <summary>A Gaussian beam, focused on the lens.</summary>
internal sealed record BeamTruth
{
    /// <summary>Its diameter at the lens, at 1/e² of the peak.</summary>
    [Between(1e-3, 10)]
    public double Waist { get; init; } = 0.1;

    /// <summary>The full angle. The default is the least that diffraction allows.</summary>
    [Between(0, 0.5)]
    public double? Divergence { get; init; }

    public Polarisation Polarisation { get; init; }
}

internal sealed record ScreenTruth
{
    [Positive]
    public double? Distance { get; init; }

    [Positive]
    public double? Separation { get; init; }

    /// <summary>Of both screens, about the line b = 0. A positive tilt brings the side of greater b nearer to the lens.</summary>
    [Between(-0.5, 0.5)]
    public double Tilt { get; init; }
}

internal sealed record AxisTruth
{
    /// <summary>True travel = reported travel × (1 + this).</summary>
    [Between(-0.5, 0.5)]
    public double ScaleError { get; init; }

    /// <summary>Random error of the position, drawn anew at each move.</summary>
    [NotNegative]
    public double? Noise { get; init; }

    /// <summary>The slack: after a move downward, the load is this much higher than the controller believes.</summary>
    [NotNegative]
    public double Backlash { get; init; }

    /// <summary>What the mechanism really has, where that is not what its driver or controller was told.</summary>
    [Positive]
    public double? CountsPerMm { get; init; }

    /// <summary>The screw's true lead.</summary>
    [Positive]
    public double? Pitch { get; init; }

    /// <summary>The root mean square of the error that repeats with the lead.</summary>
    [NotNegative]
    public double? Periodic { get; init; }

    /// <summary>The root mean square of the smooth error of position.</summary>
    [NotNegative]
    public double? Linearity { get; init; }

    /// <summary>For a carriage: the root mean square of its wandering along the beam.</summary>
    [NotNegative]
    public double? Straightness { get; init; }

    /// <summary>For the stage: how far it steadily turns the returning beam toward greater b, from one end of its travel to the other.</summary>
    [Between(-0.5, 0.5)]
    public double? Turn { get; init; }

    /// <summary>The same, across the scan.</summary>
    [Between(-0.5, 0.5)]
    public double? TurnY { get; init; }

    /// <summary>The root mean square of the waviness on top of each.</summary>
    [Between(0, 0.5)]
    public double? TurnWave { get; init; }

    /// <summary>In mm/s, before the speed-up.</summary>
    [Between(1e-3, 1e6)]
    public double Speed { get; init; } = 20;
}

internal sealed record DetectorTruth
{
    /// <summary>The b that carriage and detector together report for a spot that is truly at 0.</summary>
    public double Zero { get; init; }

    /// <summary>True distance = reported distance × (1 + this).</summary>
    [Between(-0.5, 0.5)]
    public double ScaleError { get; init; }

    /// <summary>Random error of each reading.</summary>
    [NotNegative]
    public double? Noise { get; init; }

    /// <summary>Of the square that is sensitive to light. The default is 2 mm more than twice the stated half-width.</summary>
    [Positive]
    public double? Width { get; init; }

    /// <summary>The root mean square of the smooth error of its readings.</summary>
    [NotNegative]
    public double? Linearity { get; init; }

    /// <summary>The light level of a whole spot from bare N-BK7, as a part of full scale.</summary>
    [NotNegative]
    public double Level { get; init; } = 0.45;

    /// <summary>The contrast of the speckle that a camera sees on its screen: the standard deviation of a pixel's light over its mean.</summary>
    [Between(0, 1)]
    public double Speckle { get; init; }
}
