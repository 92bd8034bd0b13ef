using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Simulation;

/// <summary>The shape of one face of a lens at 20 °C.</summary>
internal record FaceTruth
{
    /// <summary>Positive when convex toward the beam. 0 is a flat, as in lens design programs.</summary>
    public double Radius { get; init; }

    public double Conic { get; init; }

    public double A4 { get; init; }

    public double A6 { get; init; }

    public double A8 { get; init; }
}

/// <summary>A simulated lens, whose own shape is that of the face toward the beam.</summary>
internal sealed record LensTruth : FaceTruth
{
    public LensTruth() => Radius = 50;

    /// <summary>The diameter.</summary>
    [Positive]
    public double Aperture { get; init; } = 80;

    /// <summary>Where the lens's axis is on the stage's scale: its decentre, or its place in a tray.</summary>
    public double Centre { get; init; }

    /// <summary>The decentre across the scan.</summary>
    public double CentreY { get; init; }

    /// <summary>How much farther from the screen its vertex is than the screen's distance says.</summary>
    public double Recess { get; init; }

    /// <summary>About the vertex. A positive tilt sends the spot toward greater b.</summary>
    [Between(-0.5, 0.5)]
    public double Tilt { get; init; }

    [Between(-0.5, 0.5)]
    public double TiltY { get; init; }

    /// <summary>The power of the back face's spot over that of the front's: about 0.92 for bare glass, 0 for a blackened back.</summary>
    [Between(0, 100)]
    public double Ghost { get; init; }

    public FaceTruth Back { get; init; } = new();

    [Positive]
    public double Thickness { get; init; } = 6;

    /// <summary>The default is N-BK7's.</summary>
    [Between(1, 5)]
    public double Index { get; init; } = 1.5168;

    public IReadOnlyList<RadiusStep> Steps { get; init; } = [];

    public RadiusOscillation? Oscillation { get; init; }

    /// <summary>The same lens in the same place, with its back toward the beam.</summary>
    public LensTruth TurnedRound() => this with
    {
        Radius = -Back.Radius,
        Conic = Back.Conic,
        A4 = -Back.A4,
        A6 = -Back.A6,
        A8 = -Back.A8,
        Back = new() { Radius = -Radius, Conic = Conic, A4 = -A4, A6 = -A6, A8 = -A8 },
        Steps = [],
        Oscillation = null,
    };

    /// <param name="seconds">Since the bench was set up.</param>
    public double RadiusAt(double seconds)
    {
        var radius = Steps.Count == 0 ? Radius : StepAt(seconds)?.Radius ?? Radius;
        if (Oscillation is not { } swing || seconds < swing.From)
        {
            return radius;
        }

        var sine = Math.Sin(Math.Tau * (seconds - swing.From) / swing.Period);
        radius += swing.Amplitude * sine;
        var curvature = (radius == 0 ? 0 : 1 / radius) + swing.Curvature * sine;
        return swing.Curvature == 0 ? radius : curvature == 0 ? 0 : 1 / curvature;
    }

    private RadiusStep? StepAt(double seconds) => Steps.Where(step => step.At <= seconds).MaxBy(step => step.At);
}

internal sealed record RadiusStep
{
    /// <summary>Seconds after the bench was set up.</summary>
    [NotNegative]
    public required double At { get; init; }

    public required double Radius { get; init; }
}

internal sealed record RadiusOscillation
{
    /// <summary>Of the radius.</summary>
    public double Amplitude { get; init; }

    /// <summary>The amplitude of 1/R, in 1/mm, for a lens that passes through flat.</summary>
    public double Curvature { get; init; }

    /// <summary>When it begins, in seconds after the bench was set up.</summary>
    [NotNegative]
    public double From { get; init; }

    [Positive]
    public required double Period { get; init; }
}
