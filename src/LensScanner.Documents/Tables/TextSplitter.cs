using System.Runtime.CompilerServices;
using System.Text;
using LensScanner.Metrology;
using nietras.SeparatedValues;

namespace LensScanner.Documents.Tables;

/// <summary>
/// Cuts text into a grid. Only a record with a quoted cell goes to the CSV parser, so that the inch mark in
/// <c>2" lens</c> or in a comment cannot swallow the lines after it, and a plain file is read in place.
/// </summary>
internal sealed class TextSplitter
{
    private const int LongestQuotedRecord = 1 << 20;

    private readonly ArraySegment<byte> _text;
    private readonly Grid _grid;
    private readonly bool _aligned;
    private readonly byte _separator;

    private TextSplitter(ArraySegment<byte> text, Grid grid)
    {
        _text = text;
        _grid = grid;
        _aligned = grid.IsAligned;
        _separator = _aligned ? (byte)' ' : (byte)grid.Separator;
    }

    /// <param name="text">UTF-8. Quoted records are overwritten with their plain cells.</param>
    public static Grid Split(ArraySegment<byte> text, string source, Separator separator, int maxRows = int.MaxValue)
    {
        var span = text.AsSpan();
        var rows = Math.Min(Math.Min(maxRows, TableLimits.Rows), span.Count((byte)'\n') + 1);
        var cells = Math.Min(TableLimits.Cells, rows + span.Count((byte)separator));
        var grid = new Grid(source, separator, rows, cells)
        {
            Text = text,
            MayHoldCommas = span.Contains((byte)',') && (separator != Separator.Comma || span.Contains((byte)'"')),
        };
        new TextSplitter(text, grid).SplitLines(maxRows);
        return grid;
    }

    private static bool IsBlank(byte value) => value is (byte)' ' or (byte)'\t';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfLine(ReadOnlySpan<byte> span, int from) =>
        span[from..].IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var length ? from + length : span.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextLine(ReadOnlySpan<byte> span, int end) =>
        end + 1 < span.Length && span[end] == '\r' && span[end + 1] == '\n' ? end + 2 : end + 1;

    // A large file is over before the runtime would come round to optimising this by itself.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SplitLines(int maxRows)
    {
        ReadOnlySpan<byte> span = _text;
        var hasQuotes = span.Contains((byte)'"');
        for (int start = 0, line = 1; start < span.Length && _grid.RowCount < maxRows; line++)
        {
            var firstLine = line;
            var end = EndOfLine(span, start);
            var comment = span[start] is >= (byte)'0' and <= (byte)'9' ? null : CommentIn(span[start..end]);
            if (hasQuotes && OpensQuote(span[start..end]) && (comment is null || span[start..end].Count((byte)'"') % 2 == 0))
            {
                end = EndOfQuotedRecord(start, end, ref line);
                AddQuotedCells(start, end);
            }
            else if (_aligned)
            {
                AddAlignedCells(span[..end], start);
            }
            else
            {
                AddSeparatedCells(span[..end], start);
            }

            _grid.EndRow(firstLine, comment);
            start = NextLine(span, end);
        }
    }

    private static string? CommentIn(ReadOnlySpan<byte> line)
    {
        line = line.Trim(" \t"u8);
        return CommentSyntax.IsComment(line) ? Encoding.UTF8.GetString(line) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddSeparatedCells(ReadOnlySpan<byte> span, int start)
    {
        for (var end = start; end < span.Length; end++)
        {
            if (span[end] == _separator)
            {
                AddTrimmed(span, start, end);
                start = end + 1;
            }
        }

        AddTrimmed(span, start, span.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTrimmed(ReadOnlySpan<byte> span, int start, int end)
    {
        while (start < end && IsBlank(span[start]))
        {
            start++;
        }

        while (start < end && IsBlank(span[end - 1]))
        {
            end--;
        }

        _grid.AddCell(start, end - start);
    }

    private void AddAlignedCells(ReadOnlySpan<byte> span, int start)
    {
        while (span[start..].IndexOfAnyExcept((byte)' ', (byte)'\t') is >= 0 and var blanks)
        {
            start += blanks;
            var end = start;
            while (end < span.Length && (!IsBlank(span[end]) || JoinsWords(span, start, end)))
            {
                end++;
            }

            AddTrimmed(span, start, end);
            start = end;
        }
    }

    // The spaces in "h [cm]", "h (cm)" and "h / cm" do not end a cell.
    private bool JoinsWords(ReadOnlySpan<byte> span, int start, int blank) =>
        span[blank] == ' ' && blank + 1 < span.Length && !IsBlank(span[blank + 1])
        && (_grid.Separator == Separator.WideBlanks
            || span[blank - 1] == '/'
            || (span[blank + 1] is (byte)'[' or (byte)'(' or (byte)'/' && span[start] >= 'A' && span[start] != '['));

    private bool OpensQuote(ReadOnlySpan<byte> line)
    {
        var quote = line.IndexOf((byte)'"');
        return quote >= 0 && line[..quote].TrimEnd((byte)' ') is var before
            && (before.IsEmpty || before[^1] == _separator || (_aligned && before.Length < quote));
    }

    private int EndOfQuotedRecord(int start, int end, ref int line)
    {
        ReadOnlySpan<byte> span = _text;
        var firstLine = line;
        for (var quotes = span[start..end].Count((byte)'"'); quotes % 2 == 1; line++)
        {
            var next = NextLine(span, end);
            if (next >= span.Length || end - start > LongestQuotedRecord)
            {
                throw Unclosed();
            }

            end = EndOfLine(span, next);
            var added = span[next..end];
            quotes += added.Count((byte)'"');

            // Where the quote that seems to close a cell really opens another, the rows between would be lost in it.
            if (quotes % 2 == 0 && added[(added.IndexOf((byte)'"') + 1)..] is [var after, ..] && after != _separator && after != '"')
            {
                throw Unclosed();
            }
        }

        return end;

        BadInputException Unclosed() => new($"{_grid.PlaceOfLine(firstLine)}: a quotation mark is never closed.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddQuotedCells(int start, int end)
    {
        var record = _text.AsSpan(start, end - start);
        using var reader = new Sep((char)_separator)
            .Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All, InitialBufferLength = 1024 })
            .FromText(Encoding.UTF8.GetString(record));
        foreach (var row in reader)
        {
            for (var column = 0; column < row.ColCount; column++)
            {
                // Only bytes that were not valid UTF-8 grow when they are written back.
                if (!Encoding.UTF8.TryGetBytes(row[column].Span, _text.AsSpan(start, end - start), out var length))
                {
                    throw new BadInputException($"{_grid.Source} is marked as UTF-8 but is not; save it again as UTF-8.");
                }

                if (length > 0 || !_aligned)
                {
                    AddTrimmed(_text, start, start + length);
                }

                start += length;
            }
        }
    }
}
