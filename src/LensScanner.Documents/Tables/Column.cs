using System.Runtime.CompilerServices;
using System.Text;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>What a column may hold besides finite numbers.</summary>
[Flags]
internal enum Allow
{
    None = 0,

    /// <summary>inf, -inf, infinity or ∞.</summary>
    Infinity = 1,

    /// <summary>An empty cell, which is read as NaN.</summary>
    Empty = 2,
}

/// <summary>One column of a <see cref="Table"/>. Each method reads it afresh, and refuses the first bad cell by row and text.</summary>
internal sealed class Column(Table table, int index, Heading heading)
{
    private DecimalMark? _decimalMark;

    /// <summary>The place of the column in the file, from 0. It tells whether two columns are the same.</summary>
    public int Index => index;

    /// <summary>The header as it was written.</summary>
    public string Header => heading.Text;

    /// <summary>The header without its unit.</summary>
    public string Name => heading.Name;

    public string? Unit => heading.Unit;

    internal Heading Heading => heading;

    /// <summary>The decimal mark that the column's numbers show beyond doubt. One decimal comma outweighs any points.</summary>
    internal DecimalMark DecimalMark => _decimalMark ??= FindDecimalMark();

    /// <summary>The numbers as they are written, whatever the unit.</summary>
    public double[] Numbers(Allow allow = Allow.None) => Read(allow, 1, Unit);

    /// <summary>In mm, which is also the unit of a column that gives none.</summary>
    public double[] Lengths(Allow allow = Allow.None) =>
        Read(allow, Units.Length(Unit ?? "mm") ?? throw UnknownUnit("length", "nm, µm, mm, cm, m or in"), Unit ?? "mm");

    /// <summary>In radians, which is also the unit of a column that gives none.</summary>
    public double[] Angles(Allow allow = Allow.None) =>
        Read(allow, Units.Angle(Unit ?? "rad") ?? throw UnknownUnit("angle", "rad, mrad, µrad, deg, arcmin or arcsec"), Unit ?? "rad");

    public string[] Texts() => [.. Enumerable.Range(0, table.RowCount).Select(TextAt)];

    internal Column FoundAs(string name) =>
        heading.UnitAs(name) == Unit ? this : new Column(table, index, new Heading(Header, Header, null));

    private string TextAt(int row) => Encoding.UTF8.GetString(table.Cell(row, index)).Trim();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Read(Allow allow, double scale, string? unit)
    {
        var values = new double[table.RowCount];
        var mark = table.Grid.MayHoldCommas && MarkInForce() == DecimalMark.Comma ? (byte)',' : (byte)'.';
        for (var row = 0; row < values.Length; row++)
        {
            if (!PlainNumber.TryParse(table.Cell(row, index), mark, out var value))
            {
                value = ReadUnusual(row, allow, unit);
            }

            values[row] = value * scale;
            if (double.IsInfinity(values[row]) && double.IsFinite(value))
            {
                throw BadCell(row, "is too large");
            }
        }

        return values;
    }

    private double ReadUnusual(int row, Allow allow, string? unit)
    {
        var cell = table.Cell(row, index);
        if (!NumberSyntax.TryParse(cell, out var value, out var mark))
        {
            var text = TextAt(row);
            if (text.Length == 0)
            {
                return allow.HasFlag(Allow.Empty)
                    ? double.NaN
                    : throw new BadInputException($"{table.Place(row)}: column {Table.Quoted(Header)} is empty.");
            }

            // The column's own unit may be repeated in a cell. Another would leave the unit of the bare cells in doubt.
            var digits = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
            var isNumber = NumberSyntax.TryParse(Encoding.UTF8.GetBytes(text[..digits]), out value, out mark);
            var suffix = text[digits..].Trim();
            if (!isNumber || suffix != unit)
            {
                throw BadCell(
                    row,
                    isNumber && Units.LooksLikeUnit(suffix)
                        ? $"has a unit; give it in the header, as in '{Name} [{suffix}]'"
                        : "is not a number");
            }
        }

        var mayBeThousands = mark switch
        {
            DecimalMark.PointOrThousands => MarkInForce() == DecimalMark.Comma,
            DecimalMark.CommaOrThousands => MarkInForce() != DecimalMark.Comma,
            _ => false,
        };
        return mayBeThousands
            ? throw BadCell(row, "could have a decimal mark or a thousands separator; write every number with one decimal mark")
            : double.IsInfinity(value) && !allow.HasFlag(Allow.Infinity) ? throw BadCell(row, "is not a finite number")
            : value;
    }

    private DecimalMark MarkInForce() => DecimalMark != DecimalMark.None ? DecimalMark : table.DecimalMark;

    private DecimalMark FindDecimalMark()
    {
        var (point, doubtfulComma) = (false, false);
        for (var row = 0; row < table.RowCount; row++)
        {
            var cell = table.Cell(row, index);
            if (cell.Contains((byte)',') || (!point && cell.Contains((byte)'.')))
            {
                var number = Unit is null ? cell : cell[..(cell.LastIndexOfAnyInRange((byte)'0', (byte)'9') + 1)];
                var mark = NumberSyntax.TryParse(number, out _, out var found) ? found : DecimalMark.None;
                if (mark == DecimalMark.Comma)
                {
                    return mark;
                }

                point |= mark == DecimalMark.Point;
                doubtfulComma |= mark == DecimalMark.CommaOrThousands;
            }
        }

        // Spreadsheets separate cells by semicolons just where the comma is the decimal mark.
        return point ? DecimalMark.Point
            : doubtfulComma && table.Grid.Separator == Separator.Semicolon ? DecimalMark.Comma
            : DecimalMark.None;
    }

    private BadInputException BadCell(int row, string cause) =>
        new($"{table.Place(row)}: {Table.Quoted(TextAt(row))} in column {Table.Quoted(Header)} {cause}.");

    private BadInputException UnknownUnit(string kind, string known) =>
        new($"{table.Source}: {Table.Quoted(Unit!)} in the header {Table.Quoted(Header)} is not a unit of {kind}; use {known}.");
}
