namespace LensScanner.Documents.Tables;

internal static class CommentSyntax
{
    /// <summary>Whether a line is a comment, a code fence or a rule drawn under a header.</summary>
    public static bool IsComment(ReadOnlySpan<byte> line) => line switch
    {
        [(byte)'#', ..] => !IsSpreadsheetError(line),
        [(byte)'%', ..] or [(byte)'/', (byte)'/', ..] or [(byte)'`', (byte)'`', (byte)'`', ..] => true,
        [(byte)'-' or (byte)'=' or (byte)'|' or (byte)'+', _, _, ..] =>
            line.Trim("-=|+:,; \t"u8).IsEmpty && (line.IndexOf("---"u8) >= 0 || line.IndexOf("==="u8) >= 0),
        _ => false,
    };

    public static string WithoutMarker(string comment) => comment.TrimStart('#', '%', '/').Trim();

    // #N/A, #DIV/0!, #NAME? and their translations start a row of data that has gone wrong, which must not vanish.
    private static bool IsSpreadsheetError(ReadOnlySpan<byte> line)
    {
        var end = line.IndexOfAny(",;\t |"u8);
        var word = end < 0 ? line : line[..end];
        return word is [_, >= (byte)'A', .., (byte)'!' or (byte)'?'] or [_, (byte)'N', (byte)'/', _] or [_, (byte)'N', (byte)'V']
            || (end > 0 && word.Length > 3 && word.IndexOfAnyExcept((byte)'#') < 0 && line[^1] is >= (byte)'0' and <= (byte)'9');
    }
}
