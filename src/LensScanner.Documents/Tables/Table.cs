using System.Runtime.CompilerServices;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>The columns of a file. Every row under the header that is not empty, a comment or a summary is a row of each column.</summary>
internal sealed class Table
{
    private readonly Layout _layout;

    // The row of the grid for each row of the table.
    private readonly int[] _gridRows;
    private DecimalMark? _decimalMark;

    public Table(Layout layout)
    {
        _layout = layout;
        Use = new TableUse(this);
        var comments = new List<string>();
        for (var row = 0; row < layout.FirstDataRow; row++)
        {
            if (row < layout.HeaderRow && layout.Export is null && layout.IsRowOfNumbers(row))
            {
                throw new BadInputException($"{Grid.Place(row)}: a row of numbers stands above the header; move it down or delete it.");
            }

            if (row < layout.HeaderRow || (row > layout.HeaderRow && Grid.Comments.ContainsKey(row) && !IsLabelledRow(row)))
            {
                comments.Add(TextOfRow(row));
            }
        }

        foreach (var row in layout.RemarkRows)
        {
            comments.Add(TextOfRow(row));
            Use.LeaveOut(Grid.Place(row), TextOfRow(row).Trim());
        }

        var width = layout.HeaderRow >= 0 ? layout.Headings.Length : Grid.Width(layout.FirstDataRow);
        _gridRows = CollectRows(comments);
        if (layout.HeaderRow >= 0)
        {
            _gridRows = new SummaryRows(Grid, width, Use).Remove(_gridRows);
        }

        CheckWidths(width);
        Comments = comments;
        AllColumns = [.. Enumerable.Range(0, width).Select(index =>
            new Column(this, index, layout.HeaderRow >= 0 ? layout.Headings[index] : Heading.Of(Invariant($"{index + 1}"), "")))];
        Columns = [.. AllColumns.Where(column => column.Header.Length > 0)];
    }

    /// <summary>What messages call the file.</summary>
    public string Source => Grid.Source;

    public int RowCount => _gridRows.Length;

    public TableUse Use { get; }

    /// <summary>The columns that have a name, from left to right.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The titles above the header and the comments anywhere, in order and without their markers.</summary>
    public IReadOnlyList<string> Comments { get; }

    /// <summary>With those that have no name.</summary>
    internal IReadOnlyList<Column> AllColumns { get; }

    internal Grid Grid => _layout.Grid;

    /// <summary>The decimal mark that the table's numbers show beyond doubt, if they agree.</summary>
    internal DecimalMark DecimalMark => _decimalMark ??= _layout.Export?.DecimalMark is { } declared and not DecimalMark.None
        ? declared
        : Agreed(Columns.Select(column => column.DecimalMark));

    /// <summary>Where a row is, for a message: "sphere.csv, line 7". The first row of data is 0.</summary>
    public string Place(int row) => Grid.Place(_gridRows[row]);

    /// <summary>The column with this name or one of its aliases, in any case and with any punctuation (u_h, u(h), UH).</summary>
    public Column? Find(params string[] names)
    {
        foreach (var name in names)
        {
            var found = Columns.Where(column => column.Heading.Matches(name)).ToList();
            if (found.Count > 1 && found.FindAll(column => column.Name == name || column.Header == name) is [var exact])
            {
                return exact.FoundAs(name);
            }

            if (found.Count > 0)
            {
                return found is [var only] ? only.FoundAs(name) : throw new BadInputException(
                    $"{Source} has more than one column that could be {name}: {Listed(found)}; rename or delete all but one.");
            }
        }

        return null;
    }

    /// <summary>As <see cref="Find"/>, for a column that must be there.</summary>
    public Column Require(params string[] names) =>
        Find(names) ?? throw new BadInputException($"{Source} has no column {names[0]}; its columns are {Listed(Columns)}.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadOnlySpan<byte> Cell(int row, int column) => Grid[_gridRows[row], column];

    /// <summary>A user's text, made short and safe to print in a message.</summary>
    internal static string Quoted(string text) =>
        $"'{string.Concat(text.Take(40).Select(letter => char.IsControl(letter) ? ' ' : letter))}{(text.Length > 40 ? "…" : "")}'";

    internal static string Listed(IReadOnlyList<Column> columns) =>
        string.Join(", ", columns.Take(20).Select(column => Quoted(column.Label))) + (columns.Count > 20 ? ", …" : "");

    private static DecimalMark Agreed(IEnumerable<DecimalMark> marks) =>
        marks.Where(mark => mark != DecimalMark.None).Distinct().ToList() is [var only] ? only : DecimalMark.None;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] CollectRows(List<string> comments)
    {
        var grid = Grid;
        var rows = new List<int>(grid.RowCount);
        var hasComments = grid.Comments.Count > 0;
        var ofFormat = _layout.Export?.RowsOfFormat();
        for (var row = _layout.HeaderRow + 1; row < grid.RowCount; row++)
        {
            if (ofFormat?.Contains(row) == true)
            {
                continue;
            }

            if (hasComments && grid.Comments.ContainsKey(row) ? IsLabelledRow(row) : row >= _layout.FirstDataRow)
            {
                rows.Add(row);
            }
            else if (row >= _layout.FirstDataRow)
            {
                comments.Add(TextOfRow(row));
            }
        }

        return [.. rows];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CheckWidths(int width)
    {
        foreach (var row in _gridRows)
        {
            if (Grid.CellCount(row) != width)
            {
                CheckWidth(row, width);
            }
        }
    }

    // Under a column of names, "#12" is the name of a lens and not the start of a comment.
    private bool IsLabelledRow(int row) =>
        _layout.Headings.Length > 1 && Grid.Width(row) == _layout.Headings.Length
        && Grid[row, 0] is [(byte)'#', >= (byte)'0' and <= (byte)'9', ..]
        && !(_layout.FirstDataRow < Grid.RowCount && NumberSyntax.IsNumber(Grid[_layout.FirstDataRow, 0]));

    private string TextOfRow(int row) => Grid.Comments.TryGetValue(row, out var comment)
        ? CommentSyntax.WithoutMarker(comment)
        : string.Join(
            Grid.Separator >= Separator.Tab ? (char)Grid.Separator : ' ',
            Enumerable.Range(0, Grid.Width(row)).Select(column => Grid.TextAt(row, column)));

    private void CheckWidth(int row, int width)
    {
        if (Grid.Separator == Separator.Workbook && _layout.HeaderRow >= 0)
        {
            return;
        }

        // A spreadsheet pads the header when a note stands beside the table. Aligned text cannot show which cell is missing.
        var tooLong = Grid.Width(row) > width && (_layout.HeaderRow < 0 || Grid.CellCount(row) > Grid.CellCount(_layout.HeaderRow));
        if (tooLong || (Grid.Width(row) < width && Grid.IsAligned))
        {
            var advice = tooLong && Grid.Separator == Separator.Comma ? "; with decimal commas, separate the cells by semicolons" : "";
            throw new BadInputException(
                $"{Grid.Place(row)}: {Quoted(TextOfRow(row))} has {Grid.Width(row)} cells where the table has {width} columns{advice}.");
        }
    }
}
