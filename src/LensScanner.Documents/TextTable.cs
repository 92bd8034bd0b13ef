namespace LensScanner.Documents;

/// <summary>A table of finished text, which the terminal and the reports each draw in their own way.</summary>
/// <param name="TextColumns">How many columns, from the left, hold words. The rest hold numbers and align to the right.</param>
internal sealed record TextTable(IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows, int TextColumns = 1);
