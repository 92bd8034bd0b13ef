using System.Runtime.InteropServices;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>Reads a table as people save it: CSV, TSV, aligned text, an instrument's export or an Excel workbook. See docs/files.md.</summary>
internal static class TableReader
{
    private const int SampleBytes = 1 << 20;

    // Where two split a file equally well, the earlier is taken.
    private static readonly Separator[] Separators =
        [Separator.Tab, Separator.Comma, Separator.Semicolon, Separator.Bar, Separator.Blanks, Separator.WideBlanks];

    /// <summary>Reads a table that has a header and at least one row.</summary>
    /// <param name="path">A file, or "-" for standard input.</param>
    /// <param name="expected">Names that the header may hold, which help to find it. None is required to be there.</param>
    public static Table Read(string path, params string[] expected) =>
        WithHeader(Arrange(InputFile.Read(path, TableLimits.Bytes), InputFile.NameOf(path), expected), expected);

    /// <param name="source">What messages call the stream.</param>
    public static Table Read(Stream stream, string source, params string[] expected) =>
        WithHeader(Arrange(InputFile.Read(stream, source, TableLimits.Bytes), source, expected), expected);

    /// <summary>Reads finite numbers, indexed [row, column]. A header and columns of labels are passed over.</summary>
    public static double[,] ReadMatrix(string path)
    {
        var table = WithRows(Arrange(InputFile.Read(path, TableLimits.Bytes), InputFile.NameOf(path), []));
        var columns = table.Columns.Where(column => column.Kind != ColumnKind.Text).Select(column => column.Numbers()).ToList();
        var matrix = new double[table.RowCount, columns.Count];
        for (var row = 0; row < table.RowCount; row++)
        {
            for (var column = 0; column < columns.Count; column++)
            {
                matrix[row, column] = columns[column][row];
            }
        }

        return matrix;
    }

    private static Table WithHeader(Layout layout, string[] expected) => layout.HeaderRow < 0 && layout.FirstDataRow < layout.Grid.RowCount
        ? throw new BadInputException(
            $"{layout.Grid.Source} has no header; add a first row that names the columns"
            + (expected.Length > 0 ? $" (from {string.Join(", ", expected)})." : "."))
        : WithRows(layout);

    private static Table WithRows(Layout layout) =>
        (layout.HeaderRow >= 0 || layout.FirstDataRow < layout.Grid.RowCount) && new Table(layout) is { RowCount: > 0 } table
            ? table
            : throw new BadInputException($"{layout.Grid.Source} {(layout.Grid.RowCount == 0 ? "is empty" : "has no rows of data")}.");

    private static Layout Arrange(Memory<byte> bytes, string source, string[] expected) => WorkbookSplitter.IsWorkbook(bytes.Span)
        ? ChooseSheet(WorkbookSplitter.Split(Segment(bytes), source), source, expected)
        : ChooseSeparator(Segment(TextDecoding.ToUtf8(bytes, source, "a table in text or an Excel workbook")), source, expected);

    private static ArraySegment<byte> Segment(Memory<byte> bytes) =>
        MemoryMarshal.TryGetArray<byte>(bytes, out var segment) ? segment : bytes.ToArray();

    private static Layout ChooseSheet(List<Grid> sheets, string source, string[] expected)
    {
        var best = sheets.Select(sheet => new Layout(sheet, expected))
            .GroupBy(layout => (layout.HasNumbers, layout.Matches))
            .MaxBy(group => group.Key)?.ToList() ?? throw new BadInputException($"{source} is empty.");
        return best is [var only] ? only : throw new BadInputException(
            $"More than one sheet could be the table ({best[0].Grid.Source}; {best[1].Grid.Source}); save the one you want on its own.");
    }

    // Some instruments save a web page and name it .xls.
    private static void RefuseMarkup(ReadOnlySpan<byte> text, string source)
    {
        if (text is [(byte)'<', ..] && (text.IndexOf("</"u8) >= 0 || text.StartsWith("<?xml"u8)) && text.TrimEnd(" \t\r\n"u8) is [.., (byte)'>'])
        {
            throw new BadInputException($"{source} is HTML or XML, despite its name; open it in a spreadsheet and save it as xlsx or CSV.");
        }
    }

    private static Layout ChooseSeparator(ArraySegment<byte> text, string source, string[] expected)
    {
        var sample = text.AsSpan(0, Math.Min(text.Count, SampleBytes));
        RefuseMarkup(sample.TrimStart(" \t\r\n"u8), source);
        if (sample.Length < text.Count && sample.LastIndexOfAny((byte)'\n', (byte)'\r') is > 0 and var lastBreak)
        {
            sample = sample[..lastBreak];
        }

        Layout? best = null;
        BadInputException? refusal = null;
        foreach (var separator in Separators)
        {
            if (separator >= Separator.Tab && !sample.Contains((byte)separator))
            {
                continue;
            }

            try
            {
                var layout = new Layout(TextSplitter.Split(sample.ToArray(), source, separator, TableLimits.RowsSearched), expected);
                best = best is null || layout.Score > best.Score ? layout : best;
            }
            catch (BadInputException error)
            {
                refusal ??= error;
            }
        }

        // A split that failed says more than one that found no columns.
        if (best is null || (refusal is not null && (best.Headings.Length < 2 || !best.HasNumbers)))
        {
            throw refusal!;
        }

        var isWhole = sample.Length == text.Count && best.Grid.RowCount < TableLimits.RowsSearched;
        return isWhole ? best : new Layout(TextSplitter.Split(text, source, best.Grid.Separator), expected);
    }
}
