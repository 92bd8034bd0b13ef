namespace LensScanner.Documents.Tables;

/// <summary>The rows of a grid in which the header is looked for, with how many numbers each holds.</summary>
internal sealed class LeadingRows
{
    private readonly int[] _numbers;

    public LeadingRows(Grid grid)
    {
        Grid = grid;
        _numbers = new int[Math.Min(grid.RowCount, TableLimits.RowsSearched)];
        for (var row = 0; row < Count; row++)
        {
            for (var column = 0; column < grid.CellCount(row); column++)
            {
                _numbers[row] += IsNumber(row, column) ? 1 : 0;
            }
        }
    }

    public Grid Grid { get; }

    public int Count => _numbers.Length;

    public int Numbers(int row) => _numbers[row];

    public bool IsComment(int row) => Grid.Comments.ContainsKey(row);

    // Beside (mm), (1) is the unit of a plain number and not an accountant's −1.
    public bool IsNumber(int row, int column) => NumberSyntax.IsNumber(Grid[row, column])
        && !(Grid[row, column].SequenceEqual("(1)"u8) && Array.Exists(Cells(row), cell => cell is ['(', var first, .., ')'] && char.IsLetter(first)));

    /// <summary>The next row that is not a comment.</summary>
    public int Next(int row)
    {
        do
        {
            row++;
        }
        while (IsComment(row));
        return row;
    }

    public int Previous(int row)
    {
        do
        {
            row--;
        }
        while (IsComment(row));
        return row;
    }

    /// <summary>The first row under this one that holds a number, or −1.</summary>
    public int NextWithNumbers(int row)
    {
        do
        {
            row = Next(row);
        }
        while (row < Count && _numbers[row] == 0);
        return row < Count ? row : -1;
    }

    public string[] Cells(int row)
    {
        var cells = new string[Grid.Width(row)];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = Heading.Narrow(Grid.TextAt(row, column));
        }

        return cells;
    }

    /// <summary>The cells without the marker, if the row is a comment.</summary>
    public string[] UncommentedCells(int row)
    {
        var cells = Cells(row);
        if (!IsComment(row))
        {
            return cells;
        }

        // A marker that stands alone heads no column, unless it has a cell of its own over the row numbers.
        cells[0] = CommentSyntax.WithoutMarker(cells[0]);
        var below = Next(row);
        return cells[0].Length == 0 && (Grid.IsAligned || (below < Count && Grid.CellCount(below) < cells.Length)) ? cells[1..] : cells;
    }
}
