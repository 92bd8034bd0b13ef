using System.Text.RegularExpressions;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Documents.Transducers;

/// <summary>Takes calibration points, or readings to evaluate, from a table.</summary>
internal static partial class SampleTable
{
    /// <summary>Whether the file says of itself that no instrument gave its numbers.</summary>
    public static bool IsSynthetic(this Table table) => table.Comments.Any(SyntheticWords().IsMatch);

    /// <param name="output">Null for the column named Z or Q, or else the last.</param>
    /// <param name="inputs">Null for every other column, from left to right.</param>
    public static Samples ToSamples(this Table table, string? output, IReadOnlyList<string>? inputs)
    {
        CheckRows(table);
        var (columns, result) = SampleColumns.Choose(table, output, inputs);
        if (columns.Append(result).GroupBy(column => column.Name).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw new BadInputException($"{table.Source}: {Table.Quoted(twice.Key)} stands for two of the inputs and the output; each needs its own name.");
        }

        return new Samples(table.Source, columns.ConvertAll(column => Read(column.As("input"))), Read(result.As("output"))) { Place = table.Place };

        static SampleColumn Read(Column column) => new(column.Name, column.Unit ?? "", column.Numbers(Allow.Fraction));
    }

    public static void CheckRows(this Table table)
    {
        if (table.RowCount > CalibrationLimits.Points)
        {
            throw new BadInputException(Invariant($"{table.Source} has {table.RowCount:N0} rows, and the limit is {CalibrationLimits.Points:N0}."));
        }
    }

    /// <summary>The columns that a characteristic names, in its order and its units.</summary>
    public static Samples ToSamples(this Table table, Characteristic type) =>
        new(table.Source, [.. type.Inputs.Select(table.Values)], table.Values(type.Output)) { Place = table.Place };

    /// <summary>The column of this name, in this unit.</summary>
    public static SampleColumn Values(this Table table, InputScale quantity)
    {
        var column = Readings(table, quantity);
        return new(quantity.Name, quantity.Unit, Array.ConvertAll(column.Numbers(Allow.Fraction), Conversion(column, quantity).Apply));
    }

    /// <summary>The column u_NAME or its like, in the quantity's unit; zeros where there is none. Its own unit may be %, of the reading.</summary>
    public static double[] Uncertainties(this Table table, InputScale quantity)
    {
        var readings = Readings(table, quantity);
        var column = table.FindUncertainty([quantity.Name, readings.Name, readings.Heading.Alias ?? readings.Name]);
        if (column is null || table.Use.IsMeasured(column) || column.Kind == ColumnKind.Empty || column.IsQuantityNamedU(readings))
        {
            return new double[table.RowCount];
        }

        var stated = column.InUnitOf(readings, readings.Unit ?? quantity.Unit);
        if (Array.FindIndex(stated, value => value < 0) is >= 0 and var row)
        {
            throw new BadInputException($"{table.Place(row)}: the uncertainty {column.Name} cannot be negative.");
        }

        var factor = Conversion(readings, quantity).Factor;
        return Array.ConvertAll(stated, value => factor * value);
    }

    // Synthetic air is a real gas, and a common one to calibrate with.
    [GeneratedRegex("simulated|synthetic(?! (air|gas|oil))", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SyntheticWords();

    // A model in per cent takes a cell such as 45% as 45.
    private static Column Readings(Table table, InputScale quantity) =>
        table.Require(quantity.Name) is var column && quantity.Unit.Contains('%') && column.Unit is null ? column.WithUnit(quantity.Unit) : column;

    private static UnitConversion Conversion(Column column, InputScale quantity) =>
        Units.Conversion(column.Unit ?? "", quantity.Unit) ?? throw new BadInputException(
            $"{column.Source}: the column {Table.Quoted(column.Header)} cannot be turned into {Table.Quoted(quantity.Unit)}, which the model takes.");
}
