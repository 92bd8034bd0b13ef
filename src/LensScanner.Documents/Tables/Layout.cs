namespace LensScanner.Documents.Tables;

/// <summary>Where in a grid the header and the data are, and how well the grid makes a table.</summary>
internal sealed class Layout
{
    private readonly int _rowsSearched;

    // How many cells of each searched row are numbers.
    private readonly int[] _numbers;

    public Layout(Grid grid, string[] expected)
    {
        Grid = grid;
        _rowsSearched = Math.Min(grid.RowCount, TableLimits.RowsSearched);
        _numbers = new int[_rowsSearched];
        for (var row = 0; row < _rowsSearched; row++)
        {
            for (var column = 0; column < grid.CellCount(row); column++)
            {
                _numbers[row] += NumberSyntax.IsNumber(grid[row, column]) ? 1 : 0;
            }
        }

        var named = FindNamedHeader(expected);
        HeaderRow = named >= 0 ? named : FindHeaderAboveNumbers();
        FirstDataRow = NextRow(HeaderRow);
        Headings = HeaderRow < 0 ? [] : HeadingsOf(HeaderRow);
        if (HeaderRow >= 0 && IsUnitsRow(FirstDataRow))
        {
            AddUnits(FirstDataRow);
            FirstDataRow = NextRow(FirstDataRow);
        }

        Score = Rate();
    }

    public Grid Grid { get; }

    /// <summary>−1 where there is no header.</summary>
    public int HeaderRow { get; }

    public int FirstDataRow { get; }

    public Heading[] Headings { get; }

    /// <summary>How many of the expected columns the header names.</summary>
    public int Matches { get; private set; }

    /// <summary>Higher for a more regular and more numeric table. It chooses between ways of splitting one file.</summary>
    public double Score { get; }

    public bool HasNumbers => Array.Exists(_numbers, count => count > 0);

    /// <summary>Whether a row is nothing but numbers, one for each column, and so cannot be a title.</summary>
    public bool IsRowOfNumbers(int row) => !IsComment(row) && _numbers[row] == Grid.Width(row) && _numbers[row] >= Headings.Length;

    private bool IsComment(int row) => Grid.Comments.ContainsKey(row);

    private int NextRow(int row)
    {
        do
        {
            row++;
        }
        while (IsComment(row));
        return row;
    }

    private int PreviousRow(int row)
    {
        do
        {
            row--;
        }
        while (IsComment(row));
        return row;
    }

    private int FindNamedHeader(string[] expected)
    {
        var (best, bestRank) = (-1, 0);
        for (var row = 0; row < _rowsSearched && expected.Length > 0; row++)
        {
            if (_numbers[row] == Grid.Width(row) || (IsComment(row) && !MayBeCommentedHeader(row)))
            {
                continue;
            }

            var headings = HeadingsOf(row);
            var matches = Array.FindAll(expected, name => Array.Exists(headings, heading => heading.Matches(name))).Length;

            // Among equals, a row of names beats a setting such as "h, 5", and either beats a comment.
            var rank = 4 * matches + (IsComment(row) ? 0 : 2) + (_numbers[row] == 0 ? 1 : 0);
            if (matches > 0 && rank > bestRank)
            {
                (best, bestRank, Matches) = (row, rank, matches);
            }
        }

        return best;
    }

    // numpy and gnuplot write the header as the last comment above the data.
    private bool MayBeCommentedHeader(int row) =>
        row + 1 < _rowsSearched && !IsComment(row + 1) && _numbers[row + 1] > 0 && _numbers[row] == 0
        && HeadingsOf(row).Length == Grid.Width(row + 1);

    // The header is the nearest row without numbers above the first typical row of data.
    private int FindHeaderAboveNumbers()
    {
        var counts = new List<int>();
        for (var row = NextRow(-1); row < _rowsSearched; row = NextRow(row))
        {
            if (_numbers[row] > 0)
            {
                counts.Add(_numbers[row]);
            }
        }

        if (counts.Count == 0)
        {
            return NextRow(-1) < Grid.RowCount ? NextRow(-1) : -1;
        }

        counts.Sort();
        var first = NextRow(-1);
        while (_numbers[first] < counts[counts.Count / 2])
        {
            first = NextRow(first);
        }

        var header = first;
        while (header >= 0 && _numbers[header] > 0)
        {
            header = PreviousRow(header);
        }

        if (first > 0 && IsComment(first - 1) && MayBeCommentedHeader(first - 1) && (header < 0 || Grid.Width(header) < Grid.Width(first)))
        {
            return first - 1;
        }

        return header >= 0 && IsUnitsRow(header) && PreviousRow(header) is >= 0 and var above
            && _numbers[above] == 0 && Grid.Width(above) >= Grid.Width(header) ? above : header;
    }

    private Heading[] HeadingsOf(int row)
    {
        var headings = new List<Heading>();
        for (var column = 0; column < Grid.Width(row); column++)
        {
            var text = Grid.TextAt(row, column);
            if (column == 0 && IsComment(row))
            {
                text = CommentSyntax.WithoutMarker(text);

                // A marker that stands alone heads no column, unless it has a cell of its own over the row numbers.
                if (text.Length == 0 && (Grid.IsAligned || Grid.Width(row + 1) < Grid.Width(row)))
                {
                    continue;
                }
            }

            headings.Add(Heading.Parse(text));
        }

        return [.. headings];
    }

    private bool IsUnitsRow(int row)
    {
        var found = false;
        for (var column = 0; row < _rowsSearched && column < Grid.Width(row); column++)
        {
            if (NumberSyntax.IsNumber(Grid[row, column]))
            {
                return false;
            }

            found |= Units.LooksLikeUnit(Grid.TextAt(row, column));
        }

        return found;
    }

    private void AddUnits(int row)
    {
        for (var column = 0; column < Headings.Length; column++)
        {
            var heading = Headings[column];
            if (Grid.TextAt(row, column).Trim('[', ']', '(', ')', ' ') is not ("" or "-") and var unit && unit != heading.Unit)
            {
                // Two units that disagree make one that is unknown, and a length in it is refused.
                Headings[column] = heading.Unit is not null && Units.LooksLikeUnit(heading.Unit)
                    ? heading with { Unit = $"{heading.Unit} or {unit}" }
                    : new Heading($"{heading.Text} [{unit}]", heading.Text, unit);
            }
        }
    }

    private double Rate()
    {
        double rows = 0, regular = 0, numeric = 0;
        var width = HeaderRow >= 0 ? Headings.Length : FirstDataRow < _rowsSearched ? Grid.Width(FirstDataRow) : 0;
        for (var row = FirstDataRow; row < _rowsSearched; row = NextRow(row))
        {
            rows++;
            regular += Grid.Width(row) > width ? 0 : Grid.CellCount(row) < width ? 0.5 : 1;
            numeric += (double)_numbers[row] / Grid.Width(row);
        }

        return 3 * Matches + (width > 1 ? 0.5 : 0) + (rows > 0 ? (regular + numeric) / rows : 0);
    }
}
