namespace LensScanner.Documents.Tables;

/// <summary>The header of a file in an instrument's own format, which says where its parts are.</summary>
internal sealed record ExportHeader(int Row, int FirstDataRow, Heading[] Headings)
{
    /// <summary>The one that the file declares.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>Finds the rows among the data that belong to the format, such as the header of a later segment.</summary>
    public Func<HashSet<int>> RowsOfFormat { get; init; } = () => [];
}
