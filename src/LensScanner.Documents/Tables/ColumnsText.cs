namespace LensScanner.Documents.Tables;

internal static class ColumnsText
{
    /// <summary>How a table was read, for a person: "Columns  h [mm], b [cm], b_err [mm] as u_b".</summary>
    public static List<(string Name, string Value)> Facts(this ColumnsAnswer? columns) => columns is null ? []
        : [("Columns", string.Join(", ", columns.Used.Select(Describe))), .. columns.Unused.Count > 0 ? [("Not used", string.Join(", ", columns.Unused))] : Array.Empty<(string, string)>()];

    private static string Describe(UsedColumn column)
    {
        var heading = Heading.Parse(column.Header);
        var unit = column.Unit is null || heading.Unit == column.Unit || (column.Unit == "%" && heading.MentionsPerCent) ? "" : $" [{column.Unit}]";
        return $"{column.Header}{unit}{(heading.Matches(column.Role) ? "" : $" as {column.Role}")}";
    }
}
