using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>A number that describes the bench, and how well it is known.</summary>
/// <param name="Uncertainty">Zero if exact, infinite if the fit is to find it. Null if nobody said, which results point out.</param>
public readonly record struct Stated(double Value, double? Uncertainty = null)
{
    public static Stated Exact(double value) => new(value, 0);

    public static Stated Free(double start = 0) => new(start, double.PositiveInfinity);
}

/// <summary>How a lens rests.</summary>
internal enum Seat
{
    /// <summary>Its vertex is put at the stated distance.</summary>
    None,

    /// <summary>Its scanned face rests on a ring.</summary>
    Ring,

    /// <summary>Its back rests on a flat.</summary>
    Flat,
}

/// <summary>The bench, in mm and rad. Its errors are the same at every point, so they do not average out.</summary>
public sealed record Geometry
{
    /// <summary>d, from the (near) screen to the vertex. If it is free, a start of 0 leaves the fit to find one.</summary>
    public required Stated Distance { get; init; }

    /// <summary>s, how much farther from the lens the second screen is.</summary>
    public Stated Separation { get; init; }

    /// <summary>Where the lens's axis is, on the stage's scale.</summary>
    public Stated Centre { get; init; }

    /// <summary>What the detector reads where the stage's scale has its zero.</summary>
    public Stated Zero { get; init; }

    /// <summary>What is added to each reading of the second screen.</summary>
    public Stated FarZero { get; init; } = Stated.Exact(0);

    /// <summary>True travel = read travel × (1 + this).</summary>
    public Stated StageScale { get; init; }

    /// <summary>As <see cref="StageScale"/>, for b. Where a carriage follows the spot, it is the carriage's.</summary>
    public Stated DetectorScale { get; init; }

    /// <summary>Null where one detector reads both screens.</summary>
    public Stated? FarScale { get; init; }

    /// <summary>Positive where the side of greater b is farther from the lens.</summary>
    public Stated ScreenTilt { get; init; }

    /// <summary>How much farther from the screen this lens's vertex is than <see cref="Distance"/> says.</summary>
    public Stated VertexShift { get; init; } = Stated.Exact(0);

    /// <summary>The relative growth of the bench since 20 °C, less that of the lens. See <see cref="ExpansionAt"/>.</summary>
    public Stated Expansion { get; init; }

    /// <summary>If so, the beam stays put and the detector sees b − h.</summary>
    public bool StageCarriesLens { get; init; }

    /// <summary>Replaces the terms that it holds, and correlates them.</summary>
    internal RigCalibration? Calibration { get; init; }

    /// <summary>With a seat, <see cref="Distance"/> is to its plane.</summary>
    internal Seat Seat { get; init; }

    /// <summary>The ring's radius; or, on a flat, that of the lens's rim.</summary>
    internal Stated SeatRadius { get; init; } = Stated.Exact(0);

    /// <summary>The lens's, which places its vertex where its back rests on a flat.</summary>
    internal Stated Thickness { get; init; } = Stated.Exact(0);

    /// <summary>How far the scan line passes to one side of the lens's axis.</summary>
    internal Stated Miss { get; init; } = Stated.Exact(0);

    /// <summary>How well the detector's line lies at the beam's height. The default is what a ruler achieves.</summary>
    internal double UAcross { get; init; } = 0.5;

    /// <summary>Of the detector's line to the stage's travel. The default is what a square achieves.</summary>
    internal Stated Roll { get; init; } = new(0, 0.005);

    /// <summary>The repeating errors whose sizes are stated.</summary>
    internal IReadOnlyList<ErrorMap> Maps { get; init; } = [];

    /// <summary>Those that such a bench has, and of which nothing is stated.</summary>
    internal IReadOnlyList<MapKind> UnstatedMaps { get; init; } = [];

    /// <summary>The calibration's, and then those that are only stated.</summary>
    internal IReadOnlyList<ErrorMap> MapsInForce => [.. Calibration?.Maps ?? [], .. UncalibratedMaps];

    private IEnumerable<ErrorMap> UncalibratedMaps => Maps.Where(map => Calibration?.Maps?.Any(found => found.Matches(map)) != true);

    internal Stated this[Term term] => Calibration?.Find(term) ?? term switch
    {
        Term.Distance => Distance,
        Term.Separation => Separation,
        Term.Centre => Centre,
        Term.Zero => Zero,
        Term.FarZero => FarZero,
        Term.StageScale => StageScale,
        Term.DetectorScale => DetectorScale,
        Term.FarScale => FarScale ?? Stated.Exact(0),
        Term.ScreenTilt => ScreenTilt,
        Term.VertexShift => VertexShift,
        Term.Expansion => Expansion,
        Term.Miss => Miss,
        Term.SeatRadius => SeatRadius,
        Term.Thickness => Thickness,
        > Term.Thickness => Stated.Exact(0),
        _ => throw new ArgumentOutOfRangeException(nameof(term), term, "This is a term of the surface."),
    };

    /// <summary>What is known of the coefficients of <see cref="MapsInForce"/>.</summary>
    internal IEnumerable<Parameter> MapCoefficients() =>
        (Calibration?.MapCoefficients() ?? []).Concat(UncalibratedMaps.SelectMany(map => Enumerable.Repeat(Parameter.Known(map.Name, 0, 1), map.Count)));

    /// <summary>
    /// Refers a result to 20 °C. Only the difference of the coefficients counts, as a bench that grows with its lens sees
    /// no change; that difference is taken to be known to 1e-6 per kelvin.
    /// </summary>
    /// <param name="temperature">Of lens and bench, in °C.</param>
    /// <param name="lensCoefficient">Per kelvin.</param>
    public static Stated ExpansionAt(double temperature, double uTemperature, double lensCoefficient, double benchCoefficient)
    {
        var (difference, warming) = (benchCoefficient - lensCoefficient, temperature - 20);
        return new(difference * warming, double.Hypot(difference * uTemperature, 1e-6 * warming));
    }
}
