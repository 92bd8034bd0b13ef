using LensScanner.Documents.Tables;
using LensScanner.Metrology;

namespace LensScanner.Cli.Lenses;

/// <summary>A set of lenses from a table: a row for each, or with a column "repeat" a row for each reading.</summary>
internal static class LensTable
{
    public const int MaxRows = 5000;

    private static readonly string[] PowerUnits = ["d", "dpt", "dioptre", "dioptres", "diopter", "diopters", "1/m", "m-1", "m⁻¹", "cm/m", "δ"];

    public static (List<LensEntry> Entries, List<Warning> Warnings) Read(string path)
    {
        var table = TableReader.Read(path, [.. LensField.All.Select(field => field.Name)]);
        if (table.RowCount > MaxRows)
        {
            throw new BadInputException(Invariant($"{table.Source} has more than the limit of {MaxRows} rows."));
        }

        var entries = Enumerable.Range(0, table.RowCount).Select(row => new LensEntry(table.Place(row))).ToList();
        var repeat = table.Find("repeat");
        var used = new HashSet<int?> { repeat?.Index };
        foreach (var field in LensField.All)
        {
            if (table.Find([field.Name, .. field.Aliases]) is { } column)
            {
                used.Add(column.Index);
                Fill(entries, field, column, table);
            }
        }

        var unused = table.Columns.Where(column => !used.Contains(column.Index)).Select(column => Table.Quoted(column.Header)).ToList();
        return (
            repeat is null ? entries : JoinRepeats(entries),
            unused.Count == 0 ? [] : [new("unused-columns", $"These columns of {table.Source} were not used: {string.Join(", ", unused)}.")]);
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

        foreach (var (entry, number) in entries.Zip(NumbersOf(field, column, table)).Where(cell => !double.IsNaN(cell.Second)))
        {
            entry.Numbers[field.Name] = [number];
        }
    }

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

    private static List<LensEntry> JoinRepeats(List<LensEntry> rows) =>
    [
        .. rows.GroupBy(row => row.Texts.GetValueOrDefault("name")
            ?? throw new BadInputException($"{row.Place}: with a column repeat, every row needs the name of its lens."))
            .Select(lens => lens.Aggregate(Join)),
    ];

    private static LensEntry Join(LensEntry lens, LensEntry row)
    {
        foreach (var (name, readings) in row.Numbers)
        {
            lens.Numbers[name] = [.. lens.Numbers.GetValueOrDefault(name, []), .. readings];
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
