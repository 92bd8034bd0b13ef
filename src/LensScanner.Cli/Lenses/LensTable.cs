using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Cli.Lenses;

/// <summary>A set of lenses from a table: a row for each, or with a column "repeat" a row for each reading.</summary>
internal static class LensTable
{
    public const int MaxRows = 5000;

    private static readonly string[] PowerUnits = ["d", "dpt", "dioptre", "dioptres", "diopter", "diopters", "1/m", "m-1", "m⁻¹", "cm/m", "δ"];

    public static (List<LensEntry> Entries, ColumnsAnswer Columns, List<Warning> Warnings) Read(string path)
    {
        var table = TableReader.Read(path, [.. LensField.All.Select(field => field.Name)]);
        if (table.RowCount > MaxRows)
        {
            throw new BadInputException(Invariant($"{table.Source} has more than the limit of {MaxRows} rows."));
        }

        var entries = Enumerable.Range(0, table.RowCount).Select(row => new LensEntry(table.Place(row))).ToList();
        var repeats = table.Find("repeat")?.Texts();
        foreach (var field in LensField.All.OrderBy(field => field.UncertaintyOf is not null))
        {
            var column = field.UncertaintyOf is { } measured ? table.FindUncertaintyOfLength([measured.Name, .. measured.Aliases]) : table.Find([field.Name, .. field.Aliases]);
            if (column is not null)
            {
                Fill(entries, field, column.As(field.Name), table);
            }
        }

        // A column of text is named too, since it may be a misspelt "glass".
        var unused = table.AllColumns.Where(column => !table.Use.IsUsed(column) && (column.Header.Length > 0 || column.Kind == ColumnKind.Numbers)).ToList();
        unused.ForEach(table.Use.SetAside);
        List<Warning> warnings = unused.Count == 0 ? [] : [table.Use.Unused(unused)];
        return (repeats is null ? entries : JoinRepeats(entries, repeats), table.Use.Report(warnings), warnings);
    }

    private static void Fill(List<LensEntry> entries, LensField field, Column column, Table table)
    {
        if (field.Kind == FieldKind.Text)
        {
            foreach (var (entry, text) in entries.Zip(column.Texts()).Where(cell => cell.Second.Length > 0))
            {
                entry.Texts[field.Name] = text;
            }

            return;
        }

        var numbers = field.UncertaintyOf is { } measured && column.Unit == "%"
            ? column.PerCentOf(entries.ConvertAll(entry => entry.Numbers.GetValueOrDefault(measured.Name, [double.NaN])[0]))
            : NumbersOf(field, column, table);
        var written = WrittenUnitOf(field, column);
        foreach (var (entry, number) in entries.Zip(numbers).Where(cell => !double.IsNaN(cell.Second)))
        {
            entry.Numbers[field.Name] = [number];
            if (written is not null)
            {
                entry.WrittenUnits[field.Name] = written;
            }
        }
    }

    private static WrittenUnit? WrittenUnitOf(LensField field, Column column) =>
        column.Unit is { } unit && (field.Kind == FieldKind.Angle ? Units.Angle(unit) / Units.Angle("deg") : Units.Length(unit)) is { } size ? new(unit, size) : null;

    private static IEnumerable<double> NumbersOf(LensField field, Column column, Table table) => (field.Kind, column.Unit) switch
    {
        (FieldKind.Radius, _) => column.Lengths(Allow.Empty | Allow.Infinity),
        (FieldKind.Length, _) => column.Lengths(Allow.Empty),
        (FieldKind.Angle, not null) => column.Angles(Allow.Empty).Select(double.RadiansToDegrees),
        (FieldKind.Angle, null) when table.Find("apex")?.Unit is { } unit && Units.Angle(unit) != Units.Angle("deg") =>
            throw new BadInputException($"{table.Source}: apex is in {unit}, so give the unit of {Table.Quoted(column.Header)} too."),
        (FieldKind.Wavelength, _) when column.Texts().All(text => text.Length == 0 || LensEntry.SpectralLine(text) is not null) =>
            column.Texts().Select(text => LensEntry.SpectralLine(text) ?? double.NaN),
        (FieldKind.Wavelength, not null) => column.Lengths(Allow.Empty).Select(millimetres => Math.Round(millimetres * 1e6, 6)),
        (FieldKind.Power, { } unit) when PowerUnits.Contains(unit.ToLowerInvariant()) => column.Numbers(Allow.Empty),
        (_, null) => column.Numbers(Allow.Empty),
        _ => throw new BadInputException(
            $"{table.Source}: {Table.Quoted(column.Header)} must be {(field.Kind == FieldKind.Power ? "in dioptres" : "a plain number")}."),
    };

    private static List<LensEntry> JoinRepeats(List<LensEntry> rows, string[] repeats)
    {
        var names = new List<string>();
        foreach (var (row, repeat) in rows.Zip(repeats))
        {
            var name = row.Texts.GetValueOrDefault("name") ?? throw new BadInputException($"{row.Place}: with a column repeat, every row needs the name of its lens.");
            if (names.Contains(name))
            {
                continue;
            }

            // A later repeat cannot start a lens, so a name that differs only in how it was typed is that of the one before.
            if (repeat is not ("" or "0" or "1") && names.Count > 0 && Spelling(names[^1]) == Spelling(name))
            {
                row.Texts["name"] = names[^1];
            }
            else
            {
                names.Add(name);
            }
        }

        return [.. rows.GroupBy(row => row.Texts["name"]).Select(lens => lens.Aggregate(Join))];

        static string Spelling(string name) => Heading.Narrow(name).Normalize().TrimEnd('.').ToUpperInvariant();
    }

    private static LensEntry Join(LensEntry lens, LensEntry row)
    {
        foreach (var (name, readings) in row.Numbers)
        {
            lens.Numbers[name] = [.. lens.Numbers.GetValueOrDefault(name, []), .. readings];
        }

        foreach (var (name, unit) in row.WrittenUnits)
        {
            lens.WrittenUnits[name] = unit;
        }

        foreach (var (name, text) in row.Texts)
        {
            if (!lens.Texts.TryAdd(name, text) && lens.Texts[name] != text)
            {
                throw new BadInputException($"{row.Place}: {name} differs from that in an earlier row of the same lens.");
            }
        }

        return lens;
    }
}
