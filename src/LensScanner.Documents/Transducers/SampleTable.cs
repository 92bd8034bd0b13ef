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
    public static (Samples Samples, List<Warning> Warnings) ToSamples(this Table table, string? output, IReadOnlyList<string>? inputs)
    {
        CheckRows(table);
        var others = table.Columns.Where(column => IsUncertainty(table, column) || IsText(column)).ToList();
        var measured = table.Columns.Except(others).ToList();
        var result = output is not null ? table.Require(output)
            : measured.FindLast(column => column.Name is "Z" or "Q") ?? measured.LastOrDefault()
                ?? throw new BadInputException($"{table.Source} has no column of numbers.");
        var columns = inputs?.Select(name => table.Require(name)).ToList() ?? measured.FindAll(column => column.Index != result.Index);
        if (columns.Append(result).GroupBy(column => column.Name).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw new BadInputException($"{table.Source}: {Table.Quoted(twice.Key)} stands for two of the inputs and the output; each needs its own name.");
        }

        var warnings = others.Where(column => inputs is null && column.Index != result.Index).Select(column => new Warning("ignored-column", IsText(column)
            ? $"The column {column.Name} holds no numbers, and is not used."
            : $"The column {column.Name} is taken for an uncertainty and not used: the weights come from the points' scatter."));
        return (new Samples(table.Source, columns.ConvertAll(Read), Read(result)) { Place = table.Place }, [.. warnings]);

        static SampleColumn Read(Column column) => new(column.Name, column.Unit ?? "", column.Numbers());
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
        var column = table.Require(quantity.Name);
        return new(quantity.Name, quantity.Unit, Array.ConvertAll(column.Numbers(), Conversion(table, column, column.Unit, quantity).Apply));
    }

    /// <summary>The column u_NAME, in the quantity's unit; zeros where there is none. Its own unit may be %, of the reading.</summary>
    public static double[] Uncertainties(this Table table, InputScale quantity)
    {
        if (table.Find($"u_{quantity.Name}") is not { } column || !IsUncertainty(table, column))
        {
            return new double[table.RowCount];
        }

        var (readings, stated) = (table.Require(quantity.Name), column.Numbers());
        if (Array.FindIndex(stated, value => value < 0) is >= 0 and var row)
        {
            throw new BadInputException($"{table.Place(row)}: the uncertainty {column.Name} cannot be negative.");
        }

        var isRelative = column.Unit == "%" && readings.Unit != "%";
        var factor = Conversion(table, column, isRelative ? readings.Unit : column.Unit ?? readings.Unit, quantity).Factor;
        return [.. stated.Zip(readings.Numbers(), (u, reading) => factor * (isRelative ? Math.Abs(reading) * u / 100 : u))];
    }

    // Synthetic air is a real gas, and a common one to calibrate with.
    [GeneratedRegex("simulated|synthetic(?! (air|gas|oil))", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SyntheticWords();

    /// <summary>Names or remarks. One cell that begins like a number is enough to have the others refused by their line.</summary>
    private static bool IsText(Column column) =>
        column.Texts() is var cells && cells.Any(cell => cell.Length > 0) && cells.All(cell => cell is [] or ['#', ..] || char.IsLetter(cell[0]));

    private static bool IsUncertainty(Table table, Column column) =>
        column.Name is ['u' or 'U' or 'σ', '_' or '(' or ' ', ..]
        && table.Columns.Any(other => other.Index != column.Index && column.Heading.Matches($"u_{other.Name}"));

    private static UnitConversion Conversion(Table table, Column column, string? unit, InputScale quantity) =>
        UnitConversion.Between(unit ?? "", quantity.Unit) ?? throw new BadInputException(
            $"{table.Source}: the column {Table.Quoted(column.Header)} cannot be turned into {Table.Quoted(quantity.Unit)}, which the model takes.");
}
