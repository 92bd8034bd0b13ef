namespace LensScanner.Documents.Tables;

internal static class TableLimits
{
    public const int Bytes = 256 << 20;
    public const int Rows = 5_000_000;
    public const int Columns = 4096;
    public const int Cells = 40_000_000;

    /// <summary>How far down a file the header is looked for.</summary>
    public const int RowsSearched = 1000;
}
