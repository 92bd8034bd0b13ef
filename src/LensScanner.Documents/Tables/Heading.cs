using System.Text;

namespace LensScanner.Documents.Tables;

/// <summary>The cell at the top of a column, split into a name and a unit.</summary>
internal sealed record Heading(string Text, string Name, string? Unit)
{
    /// <summary>Another name that the file's format gives the column: dP for a logger's dP_Avg.</summary>
    public string? Alias { get; init; }

    /// <summary>As "RH [%]", "RH%" and "Fat (wt%)" do.</summary>
    public bool MentionsPerCent =>
        Text.Contains('%') || Text.Contains("percent", StringComparison.OrdinalIgnoreCase)
        || Text.Contains("per cent", StringComparison.OrdinalIgnoreCase) || Text.Contains("pct", StringComparison.OrdinalIgnoreCase);

    public static Heading Parse(string text)
    {
        text = Narrow(text);
        if (text is [.., ']' or ')'] && text.LastIndexOf(text[^1] == ']' ? '[' : '(') is > 0 and var open)
        {
            var inside = text[(open + 1)..^1];
            if (inside.StartsWith("LGR S/N", StringComparison.Ordinal))
            {
                return OfHobo(text[..open].Trim(), inside);
            }

            // u(h) and h (error) are names, and u (mm) is a name with a unit.
            var isName = text[^1] == ')' && (text[..open] is "u" or "σ" or "sigma" || UncertaintyNames.IsWord(inside));
            return isName ? new Heading(text, text, null) : Split(text, open, inside);
        }

        if (text.LastIndexOf(", ", StringComparison.Ordinal) is > 0 and var comma && UnitWords.IsKnown(text[(comma + 2)..]))
        {
            return Split(text, comma, text[(comma + 2)..]);
        }

        if (text.IndexOf('/') is > 0 and var slash && !text.Contains("+/-", StringComparison.Ordinal))
        {
            return Split(text, slash, text[(slash + 1)..]);
        }

        // h_mm and "h in mm" give units, but T_in and u_m do not.
        return text.AsSpan().LastIndexOfAny('_', ' ', ',') is > 0 and var gap
            && text[(gap + 1)..] is var unit && unit.ToLowerInvariant() is not ("m" or "in") && (Units.Length(unit) ?? Units.Angle(unit)) > 0
            ? Split(text, text.AsSpan(0, gap).EndsWith(" in") ? gap - 3 : gap, unit)
            : new Heading(text, text, null);
    }

    /// <summary>A heading whose name and unit the file gives separately.</summary>
    public static Heading Of(string name, string unit) => unit.Length == 0 ? new(name, name, null) : new($"{name} [{unit}]", name, unit);

    /// <summary>Replaces the full-width letters and brackets of East Asian keyboards by the ordinary ones.</summary>
    public static string Narrow(string text) => !text.AsSpan().ContainsAnyInRange('\u3000', '\uFF5E') ? text : string.Concat(text.Select(letter => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - '\uFF01' + '!'),
        '\u3000' => ' ',
        '【' or '〔' => '[',
        '】' or '〕' => ']',
        _ => letter,
    }));

    /// <summary>A name without its case and punctuation: u_h, U(h), uh and σ_h have one key.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (var letter in name.ToLowerInvariant())
        {
            if (!char.IsWhiteSpace(letter) && letter is not ('_' or '-' or '.' or '(' or ')' or '{' or '}' or '\u200B' or '\uFEFF'))
            {
                key.Append(letter is >= '₀' and <= '₉' ? (char)(letter - '₀' + '0') : letter);
            }
        }

        return key.Length > 5 ? key.Replace("sigma", "u", 0, 5).ToString()
            : key.Length > 1 ? key.Replace('σ', 'u', 0, 1).ToString()
            : key.ToString();
    }

    /// <summary>Whether this names the column, in any case and with any punctuation.</summary>
    public bool Matches(string name) => Key(name) is { Length: > 0 } key && (key == Key(Name) || key == Key(Text) || (Alias is not null && key == Key(Alias)));

    /// <summary>The unit, unless what looked like one is part of the name that was asked for, as in U(h).</summary>
    public string? UnitAs(string name) => Key(name) != Key(Text) || Key(name) == Key(Name) || Units.LooksLikeUnit(Unit ?? "") ? Unit : null;

    /// <summary>HOBOware writes "Temp, °C (LGR S/N: 1, SEN S/N: 2, LBL: inlet)". Only the label tells two such channels apart.</summary>
    private static Heading OfHobo(string channel, string serialNumbers)
    {
        const string LabelTag = "LBL: ";
        var comma = channel.LastIndexOf(", ", StringComparison.Ordinal);
        var heading = comma > 0 ? Split(channel, comma, channel[(comma + 2)..]) : Of(channel, "");
        return serialNumbers.IndexOf(LabelTag, StringComparison.Ordinal) is >= 0 and var tag
            ? Of(serialNumbers[(tag + LabelTag.Length)..], heading.Unit ?? "") with { Alias = heading.Name }
            : heading;
    }

    private static Heading Split(string text, int nameLength, string unit) =>
        new(text, text[..nameLength].TrimEnd(' ', '_', ','), UnitWords.IsNone(unit.Trim()) ? null : unit.Trim());
}
