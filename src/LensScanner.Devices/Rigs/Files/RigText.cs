using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace LensScanner.Devices.Rigs.Files;

/// <summary>The characters of a rig file, however it was saved.</summary>
internal static partial class RigText
{
    /// <returns>The text, and whether its encoding is only a guess: Windows-1252.</returns>
    public static (string Text, bool IsGuess) Decode(ReadOnlySpan<byte> bytes)
    {
        var known = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
        };
        return ((known ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes), known is null);
    }

    /// <summary>Keys and numbers are ASCII in every code page, and comments do not count. But a misread name would reach a certificate.</summary>
    public static void CheckGuess(RigNode node)
    {
        if (NotWestern().IsMatch(node.Text))
        {
            throw node.Error("uses an unrecognised code page; save the file as UTF-8");
        }

        foreach (var child in node.Children)
        {
            CheckGuess(child);
        }
    }

    /// <summary>Three foreign letters running, a piece of UTF-8, or a sign that Western names do not use.</summary>
    [GeneratedRegex(@"[^\0-\x7F]{3}|[ÂÃ][^\0-\x7F]|[^\0-\x7FÀ-ÿµ°±²\u00A0–—‘’“”„€]")]
    private static partial Regex NotWestern();
}
