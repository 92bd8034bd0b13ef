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

    /// <summary>A cell such as 45% under a header with no unit, which is read as 0.45.</summary>
    Fraction = 4,
}

/// <summary>One column of a <see cref="Table"/>. Each method reads it afresh, and refuses the first bad cell by row and text.</summary>
internal sealed class Column(Table table, int index, Heading heading)
{
    /// <summary>How many cells are looked at to see what a column is, before it is read.</summary>
    private const int CellsPreviewed = 1000;

    private DecimalMark? _decimalMark;
    private ColumnKind? _kind;
    private string? _unitInCells;

    /// <summary>The place of the column in the file, from 0. It tells whether two columns are the same.</summary>
    public int Index => index;

    /// <summary>The header as it was written.</summary>
    public string Header => heading.Text;

    /// <summary>The header without its unit.</summary>
    public string Name => heading.Name;

    /// <summary>The header, or the column's place if it has none.</summary>
    public string Label => Header.Length > 0 ? Header : Invariant($"column {index + 1}");

    /// <summary>That of the header, or else one that every cell has.</summary>
    public string? Unit => heading.Unit ?? ((_unitInCells ??= FindUnitInCells()) is { Length: > 0 } unit ? unit : null);

    /// <summary>What the command takes the column for.</summary>
    public string Role { get; private init; } = heading.Name;

    public ColumnKind Kind => _kind ??= ColumnKinds.Of(this);

    /// <summary>Whether the header or any cell says so.</summary>
    public bool IsPerCent => heading.MentionsPerCent || FilledCells().Take(CellsPreviewed).Any(NumberSyntax.IsPerCent);

    public string Source => table.Source;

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

    public string[] Texts()
    {
        table.Use.Record(this, null);
        return [.. Enumerable.Range(0, table.RowCount).Select(TextAt)];
    }

    public Column As(string role) => new(table, index, heading) { Role = role };

    public Column WithUnit(string? unit) => unit == heading.Unit ? this : new(table, index, heading with { Unit = unit }) { Role = Role };

    /// <summary>The cells that are not empty. Looking at them does not count as using the column.</summary>
    internal IEnumerable<string> FilledCells() => Enumerable.Range(0, table.RowCount).Select(TextAt).Where(text => !IsEmpty(text));

    /// <summary>The finite numbers among the first cells, likewise.</summary>
    internal IEnumerable<double> Preview() => FilledCells().Take(CellsPreviewed).Select(NumberSyntax.ValueOf).Where(double.IsFinite);

    internal Column FoundAs(string name) =>
        new(table, index, heading.UnitAs(name) == heading.Unit ? heading : new Heading(Header, Header, null)) { Role = name };

    internal BadInputException BadCell(int row, string cause) =>
        new($"{table.Place(row)}: {Table.Quoted(TextAt(row))} in column {Table.Quoted(Header)} {cause}.");

    // Origin writes a missing value as two dashes.
    private static bool IsEmpty(string text) => text is "" or "--";

    private string TextAt(int row) => Encoding.UTF8.GetString(table.Cell(row, index)).Trim();

    private string FindUnitInCells()
    {
        var first = FilledCells().FirstOrDefault();
        var unit = first is null || !double.IsFinite(NumberSyntax.ValueOf(first)) ? "" : NumberSyntax.SplitUnit(first).Unit;
        return unit is not ("" or "%" or ['(', ..]) && UnitWords.IsKnown(unit) && FilledCells().All(cell => NumberSyntax.SplitUnit(cell).Unit == unit) ? unit : "";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Read(Allow allow, double scale, string? unit)
    {
        table.Use.Record(this, unit);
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
            if (IsEmpty(text))
            {
                return allow.HasFlag(Allow.Empty)
                    ? double.NaN
                    : throw new BadInputException($"{table.Place(row)}: column {Table.Quoted(Header)} is empty.");
            }

            var (number, suffix) = NumberSyntax.SplitUnit(text);
            value = NumberSyntax.TryParse(Encoding.UTF8.GetBytes(number), out var written, out mark)
                ? WithoutSuffix(written, suffix, row, allow, unit)
                : throw BadCell(row, "is not a number");
        }
        else if (value < 0 && TextAt(row) is ['(' or '（', ..])
        {
            table.Use.Warn(new("bracketed-number", $"In column {Table.Quoted(Header)} of {table.Source}, a number in brackets is read as negative."));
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

    // The column's own unit may be repeated in a cell. Another would leave the unit of the bare cells in doubt.
    private double WithoutSuffix(double value, string suffix, int row, Allow allow, string? unit)
    {
        if (suffix == unit || (suffix == "%" && (heading.MentionsPerCent || unit?.Contains('%') == true)) || (unit is not null && suffix.Length > 0 && Units.Conversion(suffix, unit) is { Factor: 1, Offset: 0 }))
        {
            return value;
        }

        if (suffix == "%" && unit is null && allow.HasFlag(Allow.Fraction))
        {
            return NumberSyntax.ShiftPoint(value, -2);
        }

        throw BadCell(row, suffix switch
        {
            "%" => unit is null ? "cannot be in per cent" : $"is in per cent, but the column is in {unit}",
            ['±', ..] or ['+', '/', '-', ..] or ['(', >= '0' and <= '9', ..] => $"holds an uncertainty too; give that in a column of its own, named u_{Name}",
            _ when UnitWords.IsKnown(suffix) => $"has a unit; give it in the header, as in '{Name} [{suffix}]'",
            _ => "is not a number",
        });
    }

    private DecimalMark MarkInForce() => DecimalMark != DecimalMark.None ? DecimalMark : table.DecimalMark;

    private DecimalMark FindDecimalMark()
    {
        var point = false;
        var doubtfulComma = false;
        for (var row = 0; row < table.RowCount; row++)
        {
            var cell = table.Cell(row, index);
            if (cell.Contains((byte)',') || (!point && cell.Contains((byte)'.')))
            {
                var hasUnit = Unit is null ? cell[^1] == '%' : !NumberSyntax.IsNumber(cell);
                var number = hasUnit ? Encoding.UTF8.GetBytes(NumberSyntax.SplitUnit(TextAt(row)).Number) : cell;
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

    private BadInputException UnknownUnit(string kind, string known) =>
        new($"{table.Source}: {Table.Quoted(Unit!)} in the header {Table.Quoted(Header)} is not a unit of {kind}; use {known}.");
}
