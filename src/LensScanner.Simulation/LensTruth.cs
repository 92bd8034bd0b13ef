using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Simulation;

internal enum Finish
{
    /// <summary>Polished glass, which reflects by Fresnel's equations.</summary>
    Bare,

    Coated,

    /// <summary>Ground or blackened, so that nothing comes back.</summary>
    Dead,
}

/// <summary>The shape of one face of a lens at 20 °C.</summary>
internal record FaceTruth
{
    /// <summary>Positive when convex toward the beam. 0 is a flat, as in lens design programs.</summary>
    public double Radius { get; init; }

    public double Conic { get; init; }

    public double A4 { get; init; }

    public double A6 { get; init; }

    public double A8 { get; init; }

    /// <summary>The radius across the scan, for a toric face.</summary>
    public double? RadiusY { get; init; }

    /// <summary>The face's slope along the scan at the lens's axis: a centring error.</summary>
    [Between(-0.5, 0.5)]
    public double Wedge { get; init; }

    [Between(-0.5, 0.5)]
    public double WedgeY { get; init; }

    public RippleTruth? Ripple { get; init; }

    /// <summary>If either face has one, the other is bare by default. If neither has, the lens is an ideal mirror with its ghost.</summary>
    public Finish? Finish { get; init; }

    /// <summary>The part of the light that the face reflects if it is coated.</summary>
    [Between(0, 1)]
    public double Coating { get; init; } = 0.005;

    /// <summary>As seen from the other side.</summary>
    internal FaceTruth Reversed() => new()
    {
        Radius = -Radius,
        RadiusY = -RadiusY,
        Conic = Conic,
        A4 = -A4,
        A6 = -A6,
        A8 = -A8,
        Wedge = Wedge,
        WedgeY = -WedgeY,
        Ripple = Ripple is null ? null : Ripple with { Amplitude = -Ripple.Amplitude },
        Finish = Finish,
        Coating = Coating,
    };
}

/// <summary>Rings about the axis, as a polishing tool leaves them: the face lies deeper by amplitude × (cos(2π r / period) − 1).</summary>
internal sealed record RippleTruth
{
    public required double Amplitude { get; init; }

    [Positive]
    public required double Period { get; init; }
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

    /// <summary>About its axis, from x toward y. It turns the meridians of a toric face.</summary>
    public double Roll { get; init; }

    /// <summary>The power of the back face's spot over that of the front's, in place of what the finishes give.</summary>
    [Between(0, 100)]
    public double? Ghost { get; init; }

    public FaceTruth Back { get; init; } = new();

    [Positive]
    public double Thickness { get; init; } = 6;

    /// <summary>The default is N-BK7's.</summary>
    [Between(1, 5)]
    public double Index { get; init; } = 1.5168;

    public IReadOnlyList<RadiusStep> Steps { get; init; } = [];

    public RadiusOscillation? Oscillation { get; init; }

    internal bool HasFinish => (Finish ?? Back.Finish) is not null;

    internal bool BackReflects => Ghost is { } ghost ? ghost > 0 : HasFinish && Back.Finish != Simulation.Finish.Dead;

    /// <summary>The same lens in the same place, with its back toward the beam. A dead back is cleaned, and the other face made dead.</summary>
    public LensTruth TurnedRound()
    {
        var (front, back) = (Back.Reversed(), Reversed());
        var hasDeadBack = Back.Finish == Simulation.Finish.Dead;
        return this with
        {
            Radius = front.Radius,
            RadiusY = front.RadiusY,
            Conic = front.Conic,
            A4 = front.A4,
            A6 = front.A6,
            A8 = front.A8,
            Wedge = front.Wedge,
            WedgeY = front.WedgeY,
            Ripple = front.Ripple,
            Finish = hasDeadBack ? Simulation.Finish.Bare : front.Finish,
            Coating = front.Coating,
            Back = hasDeadBack ? back with { Finish = Simulation.Finish.Dead } : back,
            Steps = [],
            Oscillation = null,
        };
    }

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
