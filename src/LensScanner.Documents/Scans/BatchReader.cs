using System.Reflection;
using System.Text.RegularExpressions;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Documents.Scans;

/// <summary>Reads a tray: a row for each lens, and a column for any key of a scan's request. An empty cell leaves the default.</summary>
internal static class BatchReader
{
    /// <summary>As many as the queue holds.</summary>
    public const int MaxRows = 1000;

    private static readonly PropertyInfo[] Keys = [.. typeof(ScanRequest).GetProperties().Where(property => property.CanWrite)];

    private static readonly Dictionary<string, string[]> Aliases = new()
    {
        [nameof(ScanRequest.Lens)] = ["name", "serial"],
        [nameof(ScanRequest.T)] = ["thickness"],
        [nameof(ScanRequest.N)] = ["index"],
        [nameof(ScanRequest.Coefficients)] = ["terms"],
    };

    /// <summary>The keys that are uncertainties, with the key that each belongs to.</summary>
    private static readonly Dictionary<string, string> Uncertainties = new()
    {
        [nameof(ScanRequest.UT)] = nameof(ScanRequest.T),
        [nameof(ScanRequest.UN)] = nameof(ScanRequest.N),
        [nameof(ScanRequest.UVertexShift)] = nameof(ScanRequest.VertexShift),
    };

    private static readonly string[] CommentNames = ["comment", "remark", "note"];

    /// <summary>The one unit that a column's header may give, for the keys that are not lengths. The empty one is a plain number's.</summary>
    private static readonly Dictionary<string, string> OtherUnits = new()
    {
        [nameof(ScanRequest.N)] = "",
        [nameof(ScanRequest.UN)] = "",
        [nameof(ScanRequest.Conic)] = "",
        [nameof(ScanRequest.GuardBand)] = "",
        [nameof(ScanRequest.Interval)] = "s",
        [nameof(ScanRequest.Wavelength)] = "nm",
        [nameof(ScanRequest.NominalPower)] = "D",
    };

    /// <summary>As a table has them: u_t, and target_u.</summary>
    private static string[] Names => [.. Keys.Select(key => NameOf(key.Name))];

    /// <param name="defaults">What a row leaves empty.</param>
    /// <param name="designText">Reads the file that a cell of the column "design" names.</param>
    public static BatchTable Read(string path, ScanRequest defaults, Func<string, string> designText) =>
        Read(TableReader.Read(path, Names), InputFile.NameOf(path), defaults, name => designText(Path.Combine(Path.GetDirectoryName(path) ?? "", name)));

    /// <param name="source">The name of the file that the stream holds.</param>
    public static BatchTable Read(Stream stream, string source, ScanRequest defaults) => Read(
        TableReader.Read(stream, source, Names),
        source,
        defaults,
        _ => throw new BadInputException($"{source}: the column \"design\" names files, which are not sent with it; give the lenses' values in columns of their own."));

    private static BatchTable Read(Table table, string source, ScanRequest defaults, Func<string, string> designText)
    {
        if (table.RowCount > MaxRows)
        {
            throw new BadInputException(Invariant($"{table.Source} has more than the limit of {MaxRows} rows."));
        }

        List<BatchRow> rows = [.. Enumerable.Range(0, table.RowCount).Select(row => new BatchRow(table.Place(row), defaults with { }))];
        foreach (var key in Keys.OrderBy(key => Uncertainties.ContainsKey(key.Name)))
        {
            var measured = Uncertainties.GetValueOrDefault(key.Name);
            if ((measured is null ? table.Find(NamesOf(key.Name)) : table.FindUncertaintyOfLength(NamesOf(measured)))?.As(NameOf(key.Name)) is { } column)
            {
                var values = measured is not null && column.Unit == "%" ? PerCentOf(column, measured, rows) : ValuesOf(key, column, table);
                Fill(rows, key, key.Name == nameof(ScanRequest.Design) ? values.Select(name => name is null ? null : designText((string)name)) : values);
            }
        }

        // A misspelt "tolerance" would otherwise leave a whole tray without verdicts, to be found in the morning.
        if (table.Columns.FirstOrDefault(column => !table.Use.IsUsed(column) && !IsComment(column)) is { } unknown)
        {
            throw new BadInputException($"{table.Source}: the column {Table.Quoted(unknown.Header)} is not a scan option. Call it \"comment\" to keep it "
                + $"for yourself, or one of: {string.Join(", ", Names)}.");
        }

        AssumeRoundingOfThickness(table, rows);
        var warnings = new List<Warning>();
        return new(Path.GetFileNameWithoutExtension(source), rows) { Columns = table.Use.Report(warnings), Warnings = warnings };
    }

    private static string NameOf(string key) => Regex.Replace(key, "(?<=.)[A-Z]", "_$0").ToLowerInvariant();

    private static string[] NamesOf(string key) => [NameOf(key), .. Aliases.GetValueOrDefault(key, [])];

    private static bool IsComment(Column column) =>
        CommentNames.Any(name => column.Name.StartsWith(name, StringComparison.OrdinalIgnoreCase)) || column.Kind is ColumnKind.RowNumbers or ColumnKind.Dates;

    private static IEnumerable<object?> PerCentOf(Column column, string key, List<BatchRow> rows)
    {
        var values = rows.ConvertAll(row => (double?)typeof(ScanRequest).GetProperty(key)!.GetValue(row.Scan) ?? double.NaN);
        return column.PerCentOf(values).Select(number => double.IsNaN(number) ? null : (object)number);
    }

    /// <summary>A scan assumes the rounding of the last digit in mm, and cannot know that the table had another unit.</summary>
    private static void AssumeRoundingOfThickness(Table table, List<BatchRow> rows)
    {
        if (table.Find(NamesOf(nameof(ScanRequest.T)))?.As("t") is not { Unit: { } unit } column || Units.Length(unit) is not ({ } size and not 1))
        {
            return;
        }

        foreach (var (index, thickness) in column.Lengths(Allow.Empty).Index().Where(cell => !double.IsNaN(cell.Item) && rows[cell.Index].Scan.UT is null))
        {
            var halfWidth = new WrittenUnit(unit, size).LastDigit(thickness) * size / 2;
            rows[index] = rows[index] with { Scan = rows[index].Scan with { UT = halfWidth / Math.Sqrt(3) } };
            table.Use.Warn(new("uncertainty-assumed", $"u(t) was not stated, so only the rounding of its last digit in {unit} is assumed; the true one may be larger."));
        }
    }

    private static void Fill(List<BatchRow> rows, PropertyInfo key, IEnumerable<object?> values)
    {
        foreach (var (row, value) in rows.Zip(values).Where(cell => cell.Second is not null))
        {
            key.SetValue(row.Scan, value);
        }
    }

    /// <summary>Null for an empty cell.</summary>
    private static IEnumerable<object?> ValuesOf(PropertyInfo key, Column column, Table table)
    {
        var type = Nullable.GetUnderlyingType(key.PropertyType) ?? key.PropertyType;
        if (type == typeof(double))
        {
            return NumbersOf(key, column, table).Select(number => double.IsNaN(number) ? null : (object)number);
        }

        if (type == typeof(int))
        {
            return column.Numbers(Allow.Empty).Select((number, row) => double.IsNaN(number) ? null : (object)WholeNumber(number, row));
        }

        return column.Texts().Select((text, row) => text.Length == 0 ? null : Choice(text, row));

        int WholeNumber(double number, int row) => double.IsInteger(number) && Math.Abs(number) <= int.MaxValue ? (int)number : throw Refusal(row, "a whole number");

        object Choice(string text, int row)
        {
            if (type == typeof(bool))
            {
                return Keyword(text) switch
                {
                    "true" or "yes" or "1" => true,
                    "false" or "no" or "0" => false,
                    _ => throw Refusal(row, "yes or no"),
                };
            }

            var choices = type.IsEnum ? Enum.GetValues(type).Cast<Enum>().ToList() : null;
            return choices is null
                ? text
                : choices.Find(choice => choice.Word() == Keyword(text))
                    ?? throw Refusal(row, $"one of {string.Join(", ", choices.Select(choice => choice.Word()))}");
        }

        static string Keyword(string text) => Heading.Narrow(text).TrimEnd('.').ToLowerInvariant();

        BadInputException Refusal(int row, string wanted) =>
            new($"{table.Place(row)}: {Table.Quoted(column.Header)} is {Table.Quoted(column.Texts()[row])}, but must be {wanted}.");
    }

    private static double[] NumbersOf(PropertyInfo key, Column column, Table table)
    {
        if (!OtherUnits.TryGetValue(key.Name, out var unit))
        {
            return column.Lengths(Allow.Empty);
        }

        return column.Unit is null || column.Unit.Equals(unit, StringComparison.OrdinalIgnoreCase)
            ? column.Numbers(Allow.Empty)
            : throw new BadInputException($"{table.Source}: {Table.Quoted(column.Header)} must be {(unit.Length > 0 ? $"in {unit}" : "a plain number")}.");
    }
}
