namespace LensScanner.Metrology.LensPower;

/// <summary>A glass whose index follows Sellmeier's formula, n² = 1 + Σ B λ² / (λ² − C).</summary>
public sealed class Glass
{
    /// <summary>The helium d line, in nm: one of the two reference wavelengths of ISO 7944.</summary>
    public const double HeliumD = 587.56;

    /// <summary>The mercury e line, in nm: the other.</summary>
    public const double MercuryE = 546.07;

    private const double ShortestWavelength = 350;
    private const double LongestWavelength = 2300;

    private readonly double[] _terms;

    /// <param name="terms">B1, B2, B3, C1, C2, C3, with C in µm², as data sheets list them.</param>
    public Glass(string name, IReadOnlyList<double> terms)
    {
        Name = name;
        _terms = terms.Count == 6
            ? [.. terms]
            : throw new BadInputException(Invariant($"Sellmeier's formula takes six terms, B1 B2 B3 C1 C2 C3, not {terms.Count}."));
    }

    public static IEnumerable<string> Names => GlassCatalogue.All.Select(glass => glass.Name);

    public string Name { get; }

    /// <summary>What else data sheets and design files call it.</summary>
    internal IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>The wavelengths, in nm, for which its terms hold.</summary>
    internal (double Shortest, double Longest) Range { get; init; } = (ShortestWavelength, LongestWavelength);

    /// <summary>Of a melt's departure from the catalogue. The default is what Dugheanu allows for an optical glass.</summary>
    internal double IndexUncertainty { get; init; } = 0.0003;

    /// <summary>One of <see cref="Names"/>, in any case and with or without its hyphen.</summary>
    public static Glass Named(string name) => Find(name)
        ?? throw new BadInputException($"The glass '{name}' is not known; choose one of {string.Join(", ", Names)}, or give its index or its Sellmeier terms.");

    /// <summary>The index relative to air.</summary>
    /// <param name="wavelength">In nm, from 350 to 2300.</param>
    public double IndexAt(double wavelength)
    {
        CheckWavelength(wavelength);
        if (!Covers(wavelength))
        {
            throw new BadInputException(Invariant($"The index of {Name} is known from {Range.Shortest} to {Range.Longest} nm, and not at {wavelength} nm."));
        }

        var square = Math.Pow(wavelength / 1000, 2);
        var index = Math.Sqrt(1 + Enumerable.Range(0, 3).Sum(i => _terms[i] * square / (square - _terms[i + 3])));
        return index is > 1 and <= 5 ? index : throw new BadInputException(Invariant(
            $"The Sellmeier terms give no index between 1 and 5 at {wavelength} nm; list them as B1 B2 B3 C1 C2 C3, with C in µm²."));
    }

    internal bool Covers(double wavelength) => wavelength >= Range.Shortest && wavelength <= Range.Longest;

    internal static Glass? Find(string name) => GlassCatalogue.All.FirstOrDefault(glass => glass.Aliases.Append(glass.Name).Any(known => Plain(known) == Plain(name)));

    internal static void CheckWavelength(double wavelength)
    {
        if (wavelength is not (>= ShortestWavelength and <= LongestWavelength))
        {
            throw new BadInputException(Invariant($"The wavelength must be from {ShortestWavelength} to {LongestWavelength} nm, not {wavelength}."));
        }
    }

    private static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
