namespace LensScanner.Documents.Tables;

/// <summary>A Campbell Scientific logger's TOA5 file: a line about the station, then the names, the units and how each value was sampled.</summary>
internal static class CampbellFile
{
    private static readonly string[] Processing = ["", "Smp", "Avg", "Min", "Max", "Std", "Tot", "Med", "WVc", "TMn", "TMx", "SMM"];

    /// <summary>Null if the grid is not such a file.</summary>
    public static ExportHeader? Header(LeadingRows rows)
    {
        // The line about the station is often deleted by hand.
        var namesRow = rows.Grid.RowCount > 1 && rows.Grid[0, 0].SequenceEqual("TOA5"u8) ? 1 : 0;
        if (rows.Count < 2 || rows.Grid.IsAligned || (namesRow == 0 && !(rows.Grid[0, 0].SequenceEqual("TIMESTAMP"u8) && rows.Grid[1, 0].SequenceEqual("TS"u8))))
        {
            return null;
        }

        // A line of empty units is no row of the grid, so the rows are told by their content.
        string[] units = [];
        var row = namesRow + 1;
        for (; row < Math.Min(rows.Count, namesRow + 3) && rows.Grid[row, 0] is not [(>= (byte)'0' and <= (byte)'9') or (byte)'-', ..]; row++)
        {
            units = row == namesRow + 1 && !rows.Cells(row).All(Processing.Contains) ? rows.Cells(row) : units;
        }

        return new(namesRow, row, [.. rows.Cells(namesRow).Select((name, column) => HeadingOf(name, units.ElementAtOrDefault(column) ?? ""))]);
    }

    // TS and RN mark the time stamp and the record number. The logger adds _Avg to the name of what it averages.
    private static Heading HeadingOf(string name, string unit) =>
        Heading.Of(name, unit is "TS" or "RN" ? "" : unit) with { Alias = name.EndsWith("_Avg", StringComparison.OrdinalIgnoreCase) ? name[..^"_Avg".Length] : null };
}
