namespace LensScanner.Documents.Tables;

/// <summary>Recognises the rows between a header and its data: the units, and remarks such as Origin's comments.</summary>
internal static class UnitsRow
{
    /// <summary>Under the units, Origin has rows for comments and for formulas, and a logger one for how it sampled.</summary>
    public const int MostRemarkRows = 3;

    private static readonly string[] BadReadings =
        ["na", "n/a", "n.a.", "nan", "null", "nil", "nd", "n.d.", "err", "error", "over", "overload", "overflow", "ovf", "ol", "missing", "tbd", "?", "x"];

    /// <summary>Whether a row holds a unit that we know over a column of numbers, or nothing but dashes.</summary>
    public static bool HasKnownUnit(this LeadingRows rows, int row)
    {
        if (row >= rows.Count || rows.Numbers(row) > 0)
        {
            return false;
        }

        // In a table of lenses, A may be a name and not amperes.
        var cells = rows.Cells(row);
        var data = rows.NextWithNumbers(row);
        return rows.IsDashes(row)
            || (data >= 0 && cells.Where((_, column) => !rows.IsWord(data, column)).Any(UnitWords.IsKnown));
    }

    /// <summary>Whether every cell over a number is a unit that we know, or stands for none.</summary>
    public static bool HasOnlyUnits(this LeadingRows rows, int row) =>
        rows.HasKnownUnit(row) && rows.OverNumbers(row).All(cell => UnitWords.IsNone(cell) || UnitWords.IsKnown(cell) || cell == "Units");

    public static bool IsDashes(this LeadingRows rows, int row) => Array.TrueForAll(rows.Cells(row), UnitWords.IsNone);

    /// <summary>Whether a row has words where the data has numbers, and they are not what a failed reading leaves.</summary>
    public static bool IsRemark(this LeadingRows rows, int row)
    {
        if (row >= rows.Count || rows.Numbers(row) > 0 || rows.OverNumbers(row).FindAll(cell => cell.Length > 0) is not { Count: > 0 } cells)
        {
            return false;
        }

        // With a name where the other rows have names, it is a row of data that has gone wrong.
        var data = rows.NextWithNumbers(row);
        return !cells.Exists(IsBadReading) && rows.Cells(row).Where((_, column) => rows.IsWord(data, column)).All(UnitWords.IsNone);
    }

    /// <summary>Whether a row under a certain header can only be units, though we know none of them.</summary>
    public static bool HasUnknownUnits(this LeadingRows rows, int row) =>
        rows.IsRemark(row) && !rows.OverNumbers(row).Exists(cell => cell is [>= '0' and <= '9', ..]);

    /// <summary>Whether a row that has some units in it is the header all the same, as "rpm, Q" and "counts, mass" are.</summary>
    public static bool HasNames(this LeadingRows rows, int row)
    {
        var cells = rows.OverNumbers(row);
        return cells.Exists(cell => cell is "Q" or "Z" or [not '[', .., ']'])
            || (!rows.HasOnlyUnits(row) && cells.Where(UnitWords.IsKnown).All(cell => cell.ToLowerInvariant() is "counts" or "cps" or "rpm" or "ppm" or "lux" or "min"));
    }

    /// <summary>Whether a cell is a number with a unit that its column could have. Over a column in Pa, "300 K" is a remark.</summary>
    public static bool HasReading(this LeadingRows rows, int row, Heading[] headings) => rows.Cells(row).Zip(headings).Any(pair =>
        double.IsFinite(NumberSyntax.ValueOf(pair.First))
        && (NumberSyntax.IsPerCent(pair.First) || Units.Conversion(NumberSyntax.SplitUnit(pair.First).Unit, pair.Second.Unit ?? "") is not null));

    /// <summary>The units in a row that looks like a comment: "# cm, mm", or "%, kPa". Null if it is something else.</summary>
    public static string[]? CommentedUnits(this LeadingRows rows, int row, int columns)
    {
        return row < rows.Count && rows.IsComment(row) ? Array.Find([rows.Cells(row), rows.UncommentedCells(row)], AreUnits) : null;

        bool AreUnits(string[] cells) =>
            cells.Length == columns && Array.Exists(cells, UnitWords.IsKnown) && Array.TrueForAll(cells, cell => UnitWords.IsNone(cell) || UnitWords.IsKnown(cell));
    }

    /// <summary>Whether a row names a column that holds numbers in the next row of data.</summary>
    public static bool HasNameOverNumber(this LeadingRows rows, int row) =>
        rows.OverNumbers(row).Exists(cell => cell.Length > 0 && char.IsLetter(cell[0]) && !IsBadReading(cell) && !cell.StartsWith("inf", StringComparison.OrdinalIgnoreCase));

    public static void AddTo(Heading[] headings, string[] units)
    {
        for (var column = 0; column < Math.Min(headings.Length, units.Length); column++)
        {
            var heading = headings[column];
            var unit = units[column] is ['[' or '(', .. var inside, ']' or ')'] ? inside.Trim() : units[column];
            if (!UnitWords.IsNone(unit) && unit is not ("1" or "n/a" or "none" or "unitless") && unit != heading.Unit && heading.Text.Length > 0)
            {
                // Two units that disagree make one that is unknown, and a length in it is refused.
                headings[column] = heading.Unit is not null && UnitWords.IsKnown(heading.Unit)
                    ? heading with { Unit = $"{heading.Unit} or {unit}" }
                    : Heading.Of(heading.Text, unit) with { Alias = heading.Alias };
            }
        }
    }

    private static bool IsBadReading(string cell) => cell is ['#', ..] || BadReadings.Contains(cell.ToLowerInvariant());

    private static bool IsWord(this LeadingRows rows, int row, int column) =>
        rows.Grid.TextAt(row, column) is [var first, ..] && char.IsLetter(first) && !rows.IsNumber(row, column);

    private static List<string> OverNumbers(this LeadingRows rows, int row) =>
        rows.NextWithNumbers(row) is >= 0 and var data ? [.. rows.Cells(row).Where((_, column) => rows.IsNumber(data, column))] : [];
}
