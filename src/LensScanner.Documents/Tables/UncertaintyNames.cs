namespace LensScanner.Documents.Tables;

/// <summary>How sure a header makes it that a column is the uncertainty of a quantity.</summary>
internal enum NameMatch
{
    None,

    /// <summary>dx, Δx or a bare SD. Beside P, dP is nearly always a difference, and a lens's SD is its semi-diameter.</summary>
    Weak,

    /// <summary>sT, T_std or a bare "error", which may be a quantity of its own.</summary>
    Possible,
    Clear,
}

/// <summary>The names that people give to a column of uncertainties, as <see cref="Heading.Key"/> spells them.</summary>
internal static class UncertaintyNames
{
    private static readonly string[] Words =
    [
        "err", "error", "unc", "uncert", "uncertainty", "stdunc", "stduncertainty", "standarduncertainty", "sd", "stdev", "stddev", "standarddeviation",
        "stderr", "stderror", "standarderror", "sem", "sigma", "sig", "σ", "±", "+/", "er±",
    ];

    private static readonly string[] PerCentEndings = ["%", "pct", "percent"];

    private static readonly string[] PerCentOfReading = ["%", "%rdg", "%rd", "%ofreading", "%rel", "rel%", "percent", "pct"];

    public static bool IsWord(string text) => Words.Contains(Heading.Key(text));

    /// <summary>For a header such as "±", which names an uncertainty without saying of what.</summary>
    public static NameMatch MatchBare(Heading heading) => heading.Name switch
    {
        "±" or "+/-" or "+-" => NameMatch.Clear,
        "SD" or "s" => NameMatch.Weak,
        "u" => NameMatch.Possible,
        _ => Heading.Key(heading.Name) is var key && (Words.Contains(key) || key is "yer±" or "xer±" or "std" or "se") ? NameMatch.Possible : NameMatch.None,
    };

    public static NameMatch Match(Heading heading, string quantity)
    {
        var of = Heading.Key(quantity);
        var byName = Match(KeyOf(heading.Name), of);
        var byText = Match(KeyOf(heading.Text), of);
        var best = byName > byText ? byName : byText;
        return best == NameMatch.Weak && heading.Name[0] == 'δ' ? NameMatch.Possible : best;

        string KeyOf(string name) => heading.MentionsPerCent ? WithoutPerCent(Heading.Key(name)).Replace("rel", "", StringComparison.Ordinal) : Heading.Key(name);
    }

    /// <summary>The unit of a column that is the uncertainty of a quantity. The x of "err(x)" is none, and "u_x %" has one.</summary>
    public static string? UnitOf(Heading heading, string quantity) =>
        heading.Unit is null || (Heading.Key(heading.Unit) == Heading.Key(quantity) && heading.Text.EndsWith(')') && !NamesQuantity(heading, quantity))
            ? heading.MentionsPerCent && !quantity.Contains('%') ? "%" : null
            : PerCentOfReading.Contains(Heading.Key(heading.Unit)) ? "%" : heading.Unit;

    private static bool NamesQuantity(Heading heading, string quantity) => Match(Heading.Key(heading.Name), Heading.Key(quantity)) != NameMatch.None;

    private static string WithoutPerCent(string key) =>
        Array.Find(PerCentEndings, ending => key.EndsWith(ending, StringComparison.Ordinal)) is { } found ? key[..^found.Length] : key.TrimStart('%');

    private static NameMatch Match(string key, string quantity)
    {
        var before = key.EndsWith(quantity, StringComparison.Ordinal) ? key[..^quantity.Length] : null;
        var after = key.StartsWith(quantity, StringComparison.Ordinal) ? key[quantity.Length..] : null;
        var word = before is [.., 'o', 'f'] or [.., 'i', 'n'] or [.., 'o', 'n'] && !Words.Contains(before) ? before[..^2] : before;
        if (before == "u" || Words.Contains(word) || Words.Contains(after))
        {
            return NameMatch.Clear;
        }

        // SN is a serial number.
        return (before is "s" or "se" or "std" && key != "sn") || after is "u" or "se" or "std" ? NameMatch.Possible
            : before is "d" or "e" or "δ" or "∆" or "delta" ? NameMatch.Weak
            : NameMatch.None;
    }
}
