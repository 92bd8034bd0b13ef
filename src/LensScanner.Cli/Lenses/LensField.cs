namespace LensScanner.Cli.Lenses;

internal enum FieldKind
{
    Text,
    Length,

    /// <summary>A length that may be infinite.</summary>
    Radius,
    Angle,
    Power,
    Plain,
    Wavelength,
}

/// <summary>Something that can be said of a lens: a column of a table, and an option of the same name with hyphens.</summary>
internal sealed record LensField(string Name, FieldKind Kind, string Help, params string[] Aliases)
{
    public static IReadOnlyList<LensField> All { get; } =
    [
        new("name", FieldKind.Text, "The lens's name.", "lens", "id", "serial"),
        .. Measured("r1", FieldKind.Radius, "The front radius in mm: positive if convex, inf if flat. Repeats go in quotes: \"58.9 59.1\"."),
        .. Measured("r2", FieldKind.Radius, "The back radius in mm: positive if CONCAVE, inf if flat."),
        .. Measured("t", FieldKind.Length, "The centre thickness in mm.", "thickness"),
        .. Measured("n", FieldKind.Plain, "The refractive index.", "index"),
        new("glass", FieldKind.Text, $"Instead of n: {string.Join(", ", Metrology.LensPower.Glass.Names)}."),
        new("sellmeier", FieldKind.Text, "Instead of n: \"B1 B2 B3 C1 C2 C3\", with C in µm²."),
        new("wavelength", FieldKind.Wavelength, "The wavelength in nm, or d (587.56) or e (546.07)."),
        new("nominal", FieldKind.Power, "The nominal power, in dioptres or prism dioptres."),
        new("tolerance", FieldKind.Power, "The ± tolerance on the nominal power."),
        new("diameter", FieldKind.Length, "The diameter in mm, used to check that the lens is physically possible."),
        new("scan1", FieldKind.Text, "Instead of r1: the id of a stored scan of the front. A scan of a bare lens also gives r2."),
        new("scan2", FieldKind.Text, "Instead of r2: the id of a scan of the back, with the lens turned round."),
        .. Measured("sag1", FieldKind.Length, "Instead of r1: a spherometer's reading in mm, positive if convex."),
        .. Measured("sag2", FieldKind.Length, "Instead of r2: a spherometer's reading in mm, positive if convex."),
        .. Measured("ball_spacing", FieldKind.Length, "The distance between the centres of two spherometer balls, in mm."),
        .. Measured("ball_radius", FieldKind.Length, "The radius of the spherometer balls, in mm."),
        .. Measured("r1_cross", FieldKind.Radius, "For a cylindrical lens: r1 in the perpendicular meridian."),
        .. Measured("r2_cross", FieldKind.Radius, "For a cylindrical lens: r2 in the perpendicular meridian."),
        new("scan1_cross", FieldKind.Text, "Instead of r1_cross."),
        new("scan2_cross", FieldKind.Text, "Instead of r2_cross."),
        new("nominal_cross", FieldKind.Power, "The nominal power in the perpendicular meridian."),
        .. Measured("apex", FieldKind.Angle, "For a prism: the apex angle in degrees."),
    ];

    /// <summary>The field whose standard uncertainty this is, if it is one.</summary>
    public LensField? UncertaintyOf { get; private init; }

    public string OptionName => $"--{Name.Replace('_', '-')}";

    private static LensField[] Measured(string name, FieldKind kind, string help, params string[] aliases)
    {
        var measured = new LensField(name, kind, help, aliases);
        return [measured, new($"u_{name}", kind == FieldKind.Radius ? FieldKind.Length : kind, "Its standard uncertainty.") { UncertaintyOf = measured }];
    }
}
