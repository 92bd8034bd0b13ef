using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>
/// A LabVIEW measurement file (.lvm). It has a header of keys and values, and then segments. Each segment may have a header
/// of its own, with the units, and ends that with a row of names that starts with X_Value.
/// </summary>
internal static class LabViewFile
{
    public const string TimeColumn = "X_Value";
    public const string CommentColumn = "Comment";

    /// <summary>Null if the grid is not such a file.</summary>
    public static ExportHeader? Header(LeadingRows rows)
    {
        var grid = rows.Grid;
        if (rows.Count == 0 || grid.IsAligned || !grid[0, 0].SequenceEqual("LabVIEW Measurement"u8))
        {
            return null;
        }

        var mark = DecimalMark.None;
        string[] units = [];
        for (var row = 1; row < rows.Count; row++)
        {
            switch (grid.TextAt(row, 0))
            {
                case "Decimal_Separator":
                    mark = grid.TextAt(row, 1) == "." ? DecimalMark.Point : DecimalMark.Comma;
                    break;
                case "Y_Unit_Label":
                    units = rows.Cells(row);
                    break;
                case TimeColumn:
                    var namesRow = row;
                    return new(row, row + 1, Headings(rows.Cells(row), units))
                    {
                        DecimalMark = mark,
                        RowsOfFormat = () => LaterHeaders(rows, namesRow, units),
                    };
            }
        }

        return null;
    }

    // A channel's unit stands in the channel's own column. The first column holds the row's key.
    private static Heading[] Headings(string[] names, string[] units) => [.. names.Select((name, column) =>
    {
        var parsed = Heading.Parse(name);
        var unit = column > 0 && column < units.Length ? units[column] : "";

        // The slash of Dev1/ai0 starts no unit. A unit in the name is that of the scaled value, where the label may still say volts.
        return parsed.Unit is not null && UnitWords.IsKnown(parsed.Unit) ? parsed : Heading.Of(name, unit);
    })];

    private static HashSet<int> LaterHeaders(LeadingRows rows, int namesRow, string[] units)
    {
        var grid = rows.Grid;
        var found = new HashSet<int>();
        var names = rows.Cells(namesRow);
        var isInHeader = false;
        for (var row = namesRow + 1; row < grid.RowCount; row++)
        {
            if (!isInHeader && grid[row, 0] is [] or [>= (byte)'0' and <= (byte)'9', ..])
            {
                continue;
            }

            var key = grid.TextAt(row, 0);
            if ((key == TimeColumn && !rows.Cells(row).SequenceEqual(names)) || (key == "Y_Unit_Label" && !rows.Cells(row).SequenceEqual(units)))
            {
                throw new BadInputException($"{grid.Place(row)}: this segment has other channels or units than the first; save it as a file of its own.");
            }

            isInHeader |= key is "Channels" or "Notes" or "Test_Name" or "Test_Series" or "Test_Number" or "UUT_Name" or "UUT_M/N" or "UUT_S/N"
                or "LabVIEW Measurement" or "***Start_Special***";
            if (isInHeader || key is TimeColumn or "***End_of_Header***")
            {
                found.Add(row);
            }

            isInHeader &= key is not ("***End_of_Header***" or "***End_Special***");
        }

        return found;
    }
}
