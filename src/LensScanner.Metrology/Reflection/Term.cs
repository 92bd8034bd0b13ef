namespace LensScanner.Metrology.Reflection;

/// <summary>The parameters of a <see cref="SpotModel"/>, in order. Stored calibrations use these names.</summary>
internal enum Term
{
    Curvature,
    Conic,
    A4,
    A6,
    A8,
    A10,
    A12,
    A14,
    A16,
    Distance,
    Separation,
    Centre,
    Zero,
    FarZero,
    StageScale,
    DetectorScale,
    FarScale,
    ScreenTilt,
    VertexShift,
    Expansion,

    /// <summary>How far the scan line passes to one side of the lens's axis.</summary>
    Miss,

    /// <summary>Where the lens touches its seat, from its axis.</summary>
    SeatRadius,
    Thickness,

    /// <summary>At the laser's wavelength.</summary>
    Index,

    /// <summary>Signed as the front's: positive where its centre lies farther from the screen.</summary>
    BackCurvature,

    /// <summary>The back's slope along the scan, on the front's axis.</summary>
    Wedge,

    /// <summary>The back's slope across the scan, on the scan line.</summary>
    BackSlant,
}

internal static class Terms
{
    public const int Count = (int)Term.BackSlant + 1;

    /// <summary>How many of A4, A6, … a fit may find.</summary>
    public const int MaxCoefficients = Term.A14 - Term.A4;

    /// <summary>How many a design may state.</summary>
    public const int MaxHeldCoefficients = Term.Distance - Term.A4;

    private static readonly (string Name, string Unit)[] Labels =
    [
        ("curvature", "1/mm"), ("conic constant", ""), ("A4", "1/mm³"), ("A6", "1/mm⁵"), ("A8", "1/mm⁷"), ("A10", "1/mm⁹"), ("A12", "1/mm¹¹"),
        ("A14", "1/mm¹³"), ("A16", "1/mm¹⁵"), ("distance d", "mm"), ("separation s", "mm"), ("centre", "mm"), ("detector zero", "mm"), ("far detector zero", "mm"),
        ("stage scale", ""), ("detector scale", ""), ("far detector scale", ""), ("screen tilt", "rad"), ("vertex shift", "mm"),
        ("thermal expansion", ""), ("miss across the scan", "mm"), ("radius of the seat", "mm"), ("thickness t", "mm"), ("index n", ""),
        ("back curvature", "1/mm"), ("wedge", "rad"), ("slant of the back across the scan", "rad"),
    ];

    public static IEnumerable<Term> All => Enumerable.Range(0, Count).Select(index => (Term)index);

    public static string Name(this Term term) => Labels[(int)term].Name;

    public static string Unit(this Term term) => Labels[(int)term].Unit;
}
