using System.Runtime.CompilerServices;
using System.Text;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>
/// The rows of a file that are not empty, cut into cells but not yet understood. A cell is a slice of one UTF-8 buffer,
/// so a million rows cost no strings.
/// </summary>
internal sealed class Grid(string source, Separator separator, int rowCapacity = 16, int cellCapacity = 64)
{
    // The end of row r is the start of row r + 1.
    private int[] _rowStarts = new int[rowCapacity + 2];
    private int[] _lines = new int[rowCapacity + 2];
    private Slice[] _cells = new Slice[cellCapacity + 1];
    private int _cellCount;
    private bool _rowHasContent;

    public string Source => source;

    public Separator Separator => separator;

    public bool IsAligned => separator is Separator.Blanks or Separator.WideBlanks;

    public ArraySegment<byte> Text { get; set; }

    public int RowCount { get; private set; }

    /// <summary>False where no cell can hold a comma, which spares the search for decimal commas.</summary>
    public bool MayHoldCommas { get; set; }

    /// <summary>The whole text of each row that looks like a comment, by row.</summary>
    public Dictionary<int, string> Comments { get; } = [];

    public ReadOnlySpan<byte> this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var index = _rowStarts[row] + column;
            return index < _rowStarts[row + 1] ? Text.AsSpan(_cells[index].Start, _cells[index].Length) : default;
        }
    }

    public string TextAt(int row, int column) => Encoding.UTF8.GetString(this[row, column]).Trim();

    public int CellCount(int row) => _rowStarts[row + 1] - _rowStarts[row];

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width(int row)
    {
        var width = CellCount(row);
        while (width > 0 && _cells[_rowStarts[row] + width - 1].Length == 0)
        {
            width--;
        }

        return width;
    }

    public int Line(int row) => _lines[row];

    public string Place(int row) => PlaceOfLine(_lines[row]);

    public string PlaceOfLine(int line) => $"{source}, {(separator == Separator.Workbook ? "row" : "line")} {line}";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCell(int start, int length)
    {
        if (_cellCount == _cells.Length)
        {
            Array.Resize(ref _cells, 2 * _cellCount);
        }

        _cells[_cellCount++] = new Slice(start, length);
        _rowHasContent |= length > 0;
        if (_cellCount - _rowStarts[RowCount] > TableLimits.Columns)
        {
            throw TooMany(TableLimits.Columns, "columns");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRow(int line, string? comment = null)
    {
        if (!_rowHasContent)
        {
            _cellCount = _rowStarts[RowCount];
            return;
        }

        if (RowCount >= TableLimits.Rows || _cellCount > TableLimits.Cells)
        {
            throw RowCount >= TableLimits.Rows ? TooMany(TableLimits.Rows, "rows") : TooMany(TableLimits.Cells, "cells");
        }

        if (RowCount + 1 == _rowStarts.Length)
        {
            Array.Resize(ref _rowStarts, 2 * _rowStarts.Length);
            Array.Resize(ref _lines, _rowStarts.Length);
        }

        if (comment is not null)
        {
            Comments[RowCount] = comment;
        }

        _lines[RowCount++] = line;
        _rowStarts[RowCount] = _cellCount;
        _rowHasContent = false;
    }

    private BadInputException TooMany(int limit, string things) =>
        new(FormattableString.Invariant($"{source} has more than the limit of {limit:N0} {things}."));

    private readonly record struct Slice(int Start, int Length);
}

/// <summary>What divides the cells of a row. A single character stands for itself.</summary>
internal enum Separator
{
    Workbook = 0,

    /// <summary>Any run of spaces and tabs.</summary>
    Blanks = 1,

    /// <summary>Two or more spaces, so that a cell may hold several words.</summary>
    WideBlanks = 2,
    Tab = '\t',
    Comma = ',',
    Semicolon = ';',
    Bar = '|',
}
