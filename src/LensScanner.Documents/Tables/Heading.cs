using System.Text;

namespace LensScanner.Documents.Tables;

/// <summary>The cell at the top of a column, parted into a name and a unit.</summary>
internal sealed record Heading(string Text, string Name, string? Unit)
{
    public static Heading Parse(string text)
    {
        if (text is [.., ']' or ')'] && text.LastIndexOf(text[^1] == ']' ? '[' : '(') is > 0 and var open)
        {
            // u(h) is a name, and u (mm) a name with a unit.
            return text[^1] == ')' && text[..open] is "u" or "σ" or "sigma"
                ? new Heading(text, text, null)
                : Parted(text, open, text[(open + 1)..^1]);
        }

        if (text.IndexOf('/') is > 0 and var slash)
        {
            return Parted(text, slash, text[(slash + 1)..]);
        }

        // h_mm and "h in mm" give units, but T_in and u_m do not.
        return text.AsSpan().LastIndexOfAny('_', ' ', ',') is > 0 and var gap
            && text[(gap + 1)..] is var unit && unit.ToLowerInvariant() is not ("m" or "in") && (Units.Length(unit) ?? Units.Angle(unit)) > 0
            ? Parted(text, text.AsSpan(0, gap).EndsWith(" in") ? gap - 3 : gap, unit)
            : new Heading(text, text, null);
    }

    /// <summary>Whether this names the column, in any case and with any punctuation: u_h, U(h), uh and σ_h are one name.</summary>
    public bool Matches(string name) => Key(name) is { Length: > 0 } key && (key == Key(Name) || key == Key(Text));

    /// <summary>The unit, unless what looked like one is part of the name that was asked for, as in U(h).</summary>
    public string? UnitAs(string name) => Key(name) == Key(Name) || Units.LooksLikeUnit(Unit ?? "") ? Unit : null;

    private static Heading Parted(string text, int nameLength, string unit) =>
        new(text, text[..nameLength].TrimEnd(' ', '_', ','), unit.Trim() is "" or "-" ? null : unit.Trim());

    private static string Key(string name)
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
}
