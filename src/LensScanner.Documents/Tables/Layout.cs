namespace LensScanner.Documents.Tables;

/// <summary>Where in a grid the header and the data are, and how well the grid makes a table.</summary>
internal sealed class Layout
{
    /// <summary>A format that names itself outranks any other way of splitting the file.</summary>
    private const double ScoreOfExport = 1000;

    private readonly LeadingRows _rows;

    public Layout(Grid grid, string[] expected)
    {
        _rows = new LeadingRows(grid);
        if ((LabViewFile.Header(_rows) ?? CampbellFile.Header(_rows)) is { } export)
        {
            Export = export;
            HeaderRow = export.Row;
            FirstDataRow = export.FirstDataRow;
            Headings = export.Headings;
            Score = ScoreOfExport;
            return;
        }

        var named = FindNamedHeader(expected);
        HeaderRow = named >= 0 ? named : FindHeaderAboveNumbers();
        Headings = HeaderRow < 0 ? [] : HeadingsOf(HeaderRow);
        FirstDataRow = HeaderRow < 0 ? _rows.Next(-1) : ReadSubheadings(isHeaderCertain: named >= 0);
        Score = Rate();
    }

    public Grid Grid => _rows.Grid;

    /// <summary>Null unless the file is in an instrument's own format.</summary>
    public ExportHeader? Export { get; }

    /// <summary>−1 where there is no header.</summary>
    public int HeaderRow { get; }

    public int FirstDataRow { get; }

    public Heading[] Headings { get; }

    /// <summary>The rows of words between the units and the data.</summary>
    public List<int> RemarkRows { get; } = [];

    /// <summary>How many of the expected columns the header names.</summary>
    public int Matches { get; private set; }

    /// <summary>Higher for a more regular and more numeric table. It chooses between ways of splitting one file.</summary>
    public double Score { get; }

    public bool HasNumbers => Enumerable.Range(0, _rows.Count).Any(row => _rows.Numbers(row) > 0);

    /// <summary>Whether a row is nothing but numbers, one for each column, and so cannot be a title.</summary>
    public bool IsRowOfNumbers(int row) => !_rows.IsComment(row) && _rows.Numbers(row) == Grid.Width(row) && _rows.Numbers(row) >= Headings.Length;

    private int FindNamedHeader(string[] expected)
    {
        var best = -1;
        var bestRank = 0;
        for (var row = 0; row < _rows.Count && expected.Length > 0; row++)
        {
            // Signals may be named by their wavelengths, so that the header is all numbers.
            var isAllNumbers = _rows.Numbers(row) == Grid.Width(row);
            if (isAllNumbers ? row != _rows.Next(-1) || expected.Except(_rows.Cells(row)).Any() : _rows.IsComment(row) && !MayBeCommentedHeader(row))
            {
                continue;
            }

            var headings = HeadingsOf(row);
            var matches = Array.FindAll(expected, name => Array.Exists(headings, heading => heading.Matches(name))).Length;

            // Among equals, a row of names beats a setting such as "h, 5", and either beats a comment.
            var rank = (4 * matches) + (_rows.IsComment(row) ? 0 : 2) + (_rows.Numbers(row) == 0 ? 1 : 0);
            if (matches > 0 && rank > bestRank)
            {
                best = row;
                bestRank = rank;
                Matches = matches;
            }
        }

        return best;
    }

    // numpy and gnuplot write the header as the last comment above the data, or above its units.
    private bool MayBeCommentedHeader(int row)
    {
        if (!_rows.IsComment(row) || _rows.Numbers(row) > 0)
        {
            return false;
        }

        var columns = _rows.UncommentedCells(row).Length;
        var hasUnits = _rows.CommentedUnits(row + 1, columns) is not null || (!_rows.IsComment(row + 1) && _rows.HasOnlyUnits(row + 1));
        var data = hasUnits ? row + 2 : row + 1;
        return data < _rows.Count && !_rows.IsComment(data) && _rows.Numbers(data) > 0 && (columns == Grid.Width(data) || columns == Grid.CellCount(data));
    }

    // The header is the nearest row of names above the first typical row of data.
    private int FindHeaderAboveNumbers()
    {
        if (FirstTypicalRow() is not { } first)
        {
            return _rows.Next(-1) < Grid.RowCount ? _rows.Next(-1) : -1;
        }

        var header = first;
        while (header >= 0 && _rows.Numbers(header) > 0)
        {
            header = _rows.Previous(header);
        }

        // A header that starts with # for the row number looks like a comment.
        if (header > 0 && Grid[header - 1, 0].SequenceEqual("#"u8) && !_rows.HasNames(header) && MayBeCommentedHeader(header - 1))
        {
            return header - 1;
        }

        if (header >= 0 && Grid.Width(header) >= Grid.Width(first))
        {
            return NamesAboveUnits(header) ?? header;
        }

        foreach (var comment in (int[])[first - 2, first - 1])
        {
            if (comment >= 0 && _rows.IsComment(first - 1) && MayBeCommentedHeader(comment))
            {
                return comment;
            }
        }

        // Some of the names may be numbers, as in "1210, 1450, Protein".
        var top = _rows.Previous(first);
        return top > header && _rows.Previous(top) == header && Grid.Width(top) == Grid.Width(first) && _rows.HasNameOverNumber(top) ? top
            : header >= 0 ? NamesAboveUnits(header) ?? header
            : header;
    }

    private int? FirstTypicalRow()
    {
        var counts = new List<int>();
        for (var row = _rows.NextWithNumbers(-1); row >= 0; row = _rows.NextWithNumbers(row))
        {
            counts.Add(_rows.Numbers(row));
        }

        if (counts.Count == 0)
        {
            return null;
        }

        counts.Sort();
        var first = _rows.Next(-1);
        while (_rows.Numbers(first) < counts[counts.Count / 2])
        {
            first = _rows.Next(first);
        }

        return first;
    }

    /// <param name="last">The last row of words above the data.</param>
    private int? NamesAboveUnits(int last)
    {
        var units = last;
        for (var remarks = 0; remarks <= UnitsRow.MostRemarkRows && _rows.Previous(units) is >= 0 and var names; remarks++)
        {
            var mayBeNames = Grid.Width(names) >= Grid.Width(units) && (_rows.Numbers(names) == 0 || IsNumberedHeader(names));
            var isUnderUnits = _rows.IsDashes(units) && _rows.HasOnlyUnits(names) && _rows.Previous(names) is >= 0 and var top && Grid.Width(top) >= Grid.Width(names);
            if (mayBeNames && !isUnderUnits && (remarks == 0 ? IsLastUnitsRow(units, names) : _rows.HasOnlyUnits(units)))
            {
                return names;
            }

            if (!_rows.IsRemark(units))
            {
                break;
            }

            units = names;
        }

        return null;

        bool IsLastUnitsRow(int row, int above) => (_rows.HasKnownUnit(row) && !_rows.HasNames(row)) || IsUnderOutput(row, above);

        bool IsNumberedHeader(int row) => _rows.HasNameOverNumber(row) && _rows.HasOnlyUnits(_rows.Next(row));
    }

    // Q and Z are the usual names of a calibration's output, and neither is a title.
    private bool IsUnderOutput(int row, int above) =>
        _rows.Cells(above).Any(cell => cell is "Q" or "Z") && !HeadingsOf(row).Any(heading => heading.Name is "Q" or "Z") && _rows.HasUnknownUnits(row);

    private Heading[] HeadingsOf(int row) => OriginFile.Interpret(Array.ConvertAll(_rows.UncommentedCells(row), Heading.Parse));

    /// <returns>The first row of data.</returns>
    private int ReadSubheadings(bool isHeaderCertain)
    {
        var row = _rows.Next(HeaderRow);

        // Origin leaves the line of units blank if there are none, and its comments follow.
        var mayHaveRemarks = row < _rows.Count && Grid.Line(row) == Grid.Line(HeaderRow) + 2;
        if (_rows.CommentedUnits(HeaderRow + 1, Headings.Length) is { } commented)
        {
            UnitsRow.AddTo(Headings, commented);
        }
        else if (_rows.HasKnownUnit(row) || (!mayHaveRemarks && _rows.HasUnknownUnits(row) && (isHeaderCertain || IsUnderOutput(row, HeaderRow))))
        {
            UnitsRow.AddTo(Headings, _rows.Cells(row));
            row = _rows.Next(row);
            mayHaveRemarks = true;
        }

        while (mayHaveRemarks && RemarkRows.Count < UnitsRow.MostRemarkRows && _rows.IsRemark(row) && !_rows.HasReading(row, Headings))
        {
            RemarkRows.Add(row);
            row = _rows.Next(row);
        }

        return row;
    }

    private double Rate()
    {
        double rows = 0, regular = 0, numeric = 0;
        var width = HeaderRow >= 0 ? Headings.Length : FirstDataRow < _rows.Count ? Grid.Width(FirstDataRow) : 0;
        for (var row = FirstDataRow; row < _rows.Count; row = _rows.Next(row))
        {
            rows++;
            regular += Grid.Width(row) > width ? 0 : Grid.CellCount(row) < width ? 0.5 : 1;
            numeric += (double)_rows.Numbers(row) / Grid.Width(row);
        }

        return (3 * Matches) + (width > 1 ? 0.5 : 0) + (rows > 0 ? (regular + numeric) / rows : 0);
    }
}
