using System.ComponentModel;

namespace LensScanner.Contracts;

[Description("How a table was read.")]
internal sealed record ColumnsAnswer(
    IReadOnlyList<UsedColumn> Used,
    [property: Description("The headers of the columns that hold numbers and were not used.")] IReadOnlyList<string> Unused,
    [property: Description("Rows that were not taken as data, such as a total.")] IReadOnlyList<LeftOutRow> RowsLeftOut);

internal sealed record UsedColumn(
    string Header,
    [property: Description("What the command took it for, such as u_x or output.")] string Role,
    [property: Description("The unit that its numbers were taken to be in.")] string? Unit);

internal sealed record LeftOutRow(string Place, string Label);
