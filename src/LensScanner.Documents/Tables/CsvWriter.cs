using System.Buffers;
using System.Globalization;

namespace LensScanner.Documents.Tables;

/// <summary>Writes CSV (RFC 4180, with LF line ends) that <see cref="TableReader"/> reads back exactly, in any locale.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>Writes text as "# …" lines. No part of it can become a formula.</summary>
    public void WriteComment(string text)
    {
        foreach (var line in text.ReplaceLineEndings("\n").Split('\n'))
        {
            output.Write($"# {Defused(line)}\n");
        }
    }

    /// <param name="cells">Numbers, text, times and flags. Null and NaN are empty cells.</param>
    public void WriteRow(params ReadOnlySpan<object?> cells)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            output.Write(i > 0 ? "," : "");
            output.Write(Format(cells[i]));
        }

        output.Write('\n');
    }

    private static string Format(object? cell) => cell switch
    {
        null or double.NaN => "",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        bool flag => flag ? "true" : "false",
        DateTime or DateTimeOffset => ((IFormattable)cell).ToString("O", CultureInfo.InvariantCulture),
        IFormattable value => value.ToString(null, CultureInfo.InvariantCulture),
        _ => Escaped(cell.ToString() ?? ""),
    };

    private static string Escaped(string text)
    {
        text = Defused(StartsFormula(text) ? "'" + text : text, breaks: ";\t\n\r");
        return text.AsSpan().ContainsAny(NeedQuotes) || text is ['#' or '%' or '/' or '`' or '|', ..]
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    // An apostrophe makes a spreadsheet take a cell as text (OWASP, "CSV Injection"). It goes wherever a cell could
    // start, since a spreadsheet in another locale splits at semicolons and takes no notice of our quotes.
    private static string Defused(string text, string breaks = ",;\t")
    {
        for (var i = text.Length - 2; i >= 0; i--)
        {
            if (breaks.Contains(text[i], StringComparison.Ordinal) && StartsFormula(text.AsSpan(i + 1)))
            {
                text = text.Insert(i + 1, "'");
            }
        }

        return text;
    }

    private static bool StartsFormula(ReadOnlySpan<char> text) => text.TrimStart(" \t\r\n\"") is ['=' or '+' or '-' or '@', ..];
}
