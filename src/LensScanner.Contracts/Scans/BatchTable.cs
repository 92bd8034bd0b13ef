namespace LensScanner.Contracts;

/// <summary>A tray's table, read.</summary>
/// <param name="Name">Its file's, without the extension.</param>
internal sealed record BatchTable(string Name, IReadOnlyList<BatchRow> Rows);

/// <param name="Place">Where the row is, for a message.</param>
internal sealed record BatchRow(string Place, ScanRequest Scan);
