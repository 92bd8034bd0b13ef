using LensScanner.Cli.Shell;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Cli.Lenses;

/// <summary>The fields that were filled in for one lens, by their names.</summary>
/// <param name="Place">Where in a file, for a message. Null for options.</param>
internal sealed record LensEntry(string? Place)
{
    public Dictionary<string, double[]> Numbers { get; } = [];

    public Dictionary<string, string> Texts { get; } = [];

    /// <summary>For the numbers that a table gave in another unit.</summary>
    public Dictionary<string, WrittenUnit> WrittenUnits { get; } = [];

    public IEnumerable<string> Names => Numbers.Keys.Concat(Texts.Keys);

    /// <summary>Numbers parted by spaces or semicolons. Commas serve only if every number has a point, as 58,99 is one number to many.</summary>
    public static double[]? ParseList(string text)
    {
        var parts = text.Split([' ', '\t', ';', ','], StringSplitOptions.RemoveEmptyEntries);
        var numbers = parts.Select(part => part.ToLowerInvariant() is "inf" or "-inf" or "infinity" or "∞" or "flat"
            ? double.PositiveInfinity
            : CommonOptions.ParseNumber(part)).OfType<double>().ToArray();
        var isPlain = !text.Contains(',') || parts.All(part => part.Contains('.'));
        return isPlain && parts.Length > 0 && numbers.Length == parts.Length ? numbers : null;
    }

    /// <summary>In lower case only: D and E are other lines.</summary>
    public static double? SpectralLine(string text) => text switch
    {
        "d" => Glass.HeliumD,
        "e" => Glass.MercuryE,
        _ => null,
    };

    /// <summary>Takes over whatever this entry leaves blank.</summary>
    /// <returns>The names of what was taken.</returns>
    public List<string> FillFrom(LensEntry defaults) =>
    [
        .. defaults.Numbers.Where(field => Numbers.TryAdd(field.Key, field.Value)).Select(field => field.Key),
        .. defaults.Texts.Where(field => Texts.TryAdd(field.Key, field.Value)).Select(field => field.Key),
    ];

    public LensDescription Describe(Func<string, Face> scanned) => WithoutFaces() with
    {
        Front = FaceOf("1", scanned),
        Back = FaceOf("2", scanned),
        FrontCross = FaceOf("1_cross", scanned),
        BackCross = FaceOf("2_cross", scanned),
    };

    public LensDescription WithoutFaces() => new()
    {
        Name = Texts.GetValueOrDefault("name") ?? (One("nominal") is { } nominal ? Invariant($"{nominal:+0.####;-0.####;0}") : ""),
        Thickness = GivenOf("t"),
        Diameter = One("diameter"),
        BallSpacing = GivenOf("ball_spacing"),
        BallRadius = GivenOf("ball_radius"),
        Apex = GivenOf("apex"),
        Material = MaterialOf(),
        Nominal = One("nominal"),
        NominalCross = One("nominal_cross"),
        Tolerance = One("tolerance"),
    };

    private Material MaterialOf()
    {
        var name = Texts.GetValueOrDefault("glass");
        var glass = Texts.TryGetValue("sellmeier", out var terms)
            ? new Glass(name ?? "Glass of given Sellmeier terms", ParseList(terms)
                ?? throw new BadInputException("sellmeier takes six numbers with decimal points, parted by spaces."))
            : name is null ? null : Glass.Named(name);
        return new(One("n"), glass, UncertaintyOf("n"), One("wavelength"));
    }

    private Given? GivenOf(string name) =>
        Numbers.TryGetValue(name, out var readings) ? new(readings, UncertaintyOf(name)) { WrittenIn = WrittenUnits.GetValueOrDefault(name) } : null;

    private double? One(string name) => !Numbers.TryGetValue(name, out var values) ? null
        : values.Distinct().Count() == 1 ? values[0]
        : throw new BadInputException($"{name} has more than one value, but cannot be repeated.");

    private double? UncertaintyOf(string name) => One($"u_{name}") is var uncertainty && uncertainty < 0
        ? throw new BadInputException($"u_{name} cannot be negative.")
        : uncertainty;

    private Face? FaceOf(string label, Func<string, Face> scanned)
    {
        var radius = GivenOf($"r{label}");
        var sag = GivenOf($"sag{label}");
        var scan = Texts.GetValueOrDefault($"scan{label}");
        if (new object?[] { radius, sag, scan }.Count(way => way is not null) > 1)
        {
            throw new BadInputException($"Give only one of r{label}, sag{label} and scan{label}.");
        }

        if (radius is null && (sag is not null || scan is not null) && One($"u_r{label}") > 0)
        {
            throw new BadInputException($"u_r{label} goes with r{label}, and would not be used; leave it out.");
        }

        return radius is not null ? new Face.OfRadius(radius) : sag is not null ? new Face.OfSag(sag) : scan is null ? null : scanned(scan);
    }
}
