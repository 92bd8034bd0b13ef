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
        new("name", FieldKind.Text, "What to call the lens.", "lens", "id", "serial"),
        .. Measured("r1", FieldKind.Radius, "The front radius in mm: positive if convex, inf if flat. Repeats go in quotes: \"58.9 59.1\"."),
        .. Measured("r2", FieldKind.Radius, "The back radius in mm: positive if CONCAVE, inf if flat."),
        .. Measured("t", FieldKind.Length, "The centre thickness in mm.", "thickness"),
        .. Measured("n", FieldKind.Plain, "The refractive index.", "index"),
        new("glass", FieldKind.Text, $"In place of n: {string.Join(", ", Metrology.LensPower.Glass.Names)}."),
        new("sellmeier", FieldKind.Text, "In place of n: \"B1 B2 B3 C1 C2 C3\", with C in µm²."),
        new("wavelength", FieldKind.Wavelength, "In nm, or d (587.56) or e (546.07)."),
        new("nominal", FieldKind.Power, "The nominal power, in dioptres or prism dioptres."),
        new("tolerance", FieldKind.Power, "How far the power may lie from nominal, either way."),
        new("diameter", FieldKind.Length, "In mm, to check that such a lens can exist."),
        new("scan1", FieldKind.Text, "In place of r1: the id of a stored scan of the front. That of a bare lens gives r2 too."),
        new("scan2", FieldKind.Text, "In place of r2: the id of a scan of the back, with the lens turned round."),
        .. Measured("sag1", FieldKind.Length, "In place of r1: a spherometer's reading in mm, positive if convex."),
        .. Measured("sag2", FieldKind.Length, "In place of r2: a spherometer's reading in mm, positive if convex."),
        .. Measured("ball_spacing", FieldKind.Length, "Between the centres of two of the spherometer's balls, in mm."),
        .. Measured("ball_radius", FieldKind.Length, "Of the spherometer's balls, in mm."),
        .. Measured("r1_cross", FieldKind.Radius, "Of a cylindrical lens: r1 in the meridian at right angles."),
        .. Measured("r2_cross", FieldKind.Radius, "Of a cylindrical lens: r2 in the meridian at right angles."),
        new("scan1_cross", FieldKind.Text, "In place of r1_cross."),
        new("scan2_cross", FieldKind.Text, "In place of r2_cross."),
        new("nominal_cross", FieldKind.Power, "The nominal power in that meridian."),
        .. Measured("apex", FieldKind.Angle, "Of a prism: the apex angle in degrees."),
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
