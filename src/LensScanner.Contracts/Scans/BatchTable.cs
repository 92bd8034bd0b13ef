using LensScanner.Metrology;

namespace LensScanner.Contracts;

/// <summary>A tray's table, read.</summary>
/// <param name="Name">Its file's, without the extension.</param>
internal sealed record BatchTable(string Name, IReadOnlyList<BatchRow> Rows)
{
    public ColumnsAnswer? Columns { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <param name="Place">Where the row is, for a message.</param>
internal sealed record BatchRow(string Place, ScanRequest Scan);
