using LensScanner.Documents.Tables;
using LensScanner.Metrology;

namespace LensScanner.Documents.Transducers;

/// <summary>Chooses the inputs and the output of a calibration among a table's columns, where the user has not named them.</summary>
internal static class SampleColumns
{
    /// <summary>A calibration needs a signal and an output, so nothing that could be one of them is set aside to leave fewer.</summary>
    private const int FewestMeasured = 2;

    /// <param name="output">Null for the column named Z or Q, or else the last.</param>
    /// <param name="inputs">Null for every other measured column, from left to right.</param>
    public static (List<Column> Inputs, Column Output) Choose(Table table, string? output, IReadOnlyList<string>? inputs)
    {
        var named = output is null ? null : table.Require(output);
        var given = inputs?.Select(name => table.Require(name)).ToList();
        var setAside = SetAside(table, [.. given ?? [], .. named is null ? [] : new[] { named }]);
        var measured = table.Columns.Where(column => !setAside.ContainsKey(column)).ToList();
        var result = named ?? measured.FindLast(column => (column.Heading.Alias ?? column.Name) is "Z" or "Q") ?? measured.LastOrDefault()
            ?? throw new BadInputException($"{table.Source} has no column of numbers.");
        if (given is not null)
        {
            return (given, result);
        }

        foreach (var (column, reason) in setAside.Where(entry => entry.Key is not { Kind: ColumnKind.Empty, Name: LabViewFile.CommentColumn or LabViewFile.TimeColumn }).OrderBy(entry => entry.Key.Index))
        {
            table.Use.SetAside(column);
            table.Use.Warn(new("ignored-column", $"The column {column.Name} {reason}."));
        }

        var chosen = measured.FindAll(column => column.Index != result.Index);
        if (chosen is [{ Index: 0, Unit: null } first, _, ..] && ColumnKinds.CountUp([.. first.Preview()]))
        {
            table.Use.Warn(new("column-assumed", $"The column {first.Name} counts up by one, and is used as the signal. If it only numbers the rows, name the inputs with --inputs."));
        }

        return (chosen, result);
    }

    /// <summary>The columns that are not measured quantities, each with the reason.</summary>
    private static Dictionary<Column, string> SetAside(Table table, List<Column> named)
    {
        const string UncertaintyReason = "is taken for an uncertainty and not used: the weights come from the points' scatter";
        var reasons = new Dictionary<Column, string>();
        var free = table.Columns.Where(column => !named.Exists(other => other.Index == column.Index)).ToList();
        foreach (var column in free)
        {
            if (column.Kind is ColumnKind.Text or ColumnKind.Dates || (column.Kind == ColumnKind.Empty && !IsNamedAsQuantity(column)))
            {
                reasons[column] = column.Kind == ColumnKind.Dates ? "holds dates or times, and is not used" : "holds no numbers, and is not used";
            }
            else if (table.Columns.Any(other => other != column && IsNamedAsUncertainty(column, other)))
            {
                reasons[column] = UncertaintyReason;
            }
        }

        // With X_Columns set to Multi, LabVIEW gives each channel a time column of its own.
        SetAsideIfEnoughRemain(column => column.Name == LabViewFile.TimeColumn && column.Index > 0, "repeats the time, and is not used");
        SetAsideIfEnoughRemain(column => table.Columns.Any(other => other != column && IsLikelyUncertainty(table, column, other)), UncertaintyReason);
        SetAsideIfEnoughRemain(IsRowNumber, "is taken for a row number and not used; name it in --inputs if it is an input");
        SetAsideIfEnoughRemain(IsTimeOfRecording, "is taken for the time of recording and not used; name it in --inputs if it is an input");
        return reasons;

        void SetAsideIfEnoughRemain(Func<Column, bool> isUnmeasured, string reason)
        {
            foreach (var column in free.Where(column => !reasons.ContainsKey(column) && isUnmeasured(column)))
            {
                if (table.Columns.Count - reasons.Count > FewestMeasured)
                {
                    reasons[column] = reason;
                }
            }
        }

        // Under a name that we do not know: the date follows it, or it is the only column with no unit and its name is no symbol.
        bool IsRowNumber(Column column) => column.Kind == ColumnKind.RowNumbers
            || (column is { Index: 0, Unit: null } && ColumnKinds.CountUp([.. column.Preview()])
                && (table.Columns is [_, { Kind: ColumnKind.Dates }, ..]
                    || (!IsNamedAsQuantity(column) && table.Columns.Skip(1).All(other => other.Unit is not null || reasons.ContainsKey(other)))));

        // A time between the signal and the output was put there as an input, to model a drift.
        bool IsTimeOfRecording(Column column)
        {
            var others = table.Columns.Where(other => !reasons.ContainsKey(other) && other.Kind != ColumnKind.ElapsedTime).ToList();
            return column.Kind == ColumnKind.ElapsedTime && (others.TrueForAll(other => other.Index > column.Index) || others.TrueForAll(other => other.Index < column.Index));
        }
    }

    /// <summary>A symbol, a name with a unit, or a usual word for a signal. If such a column is empty, another must not take its part unnoticed.</summary>
    private static bool IsNamedAsQuantity(Column column) =>
        column.Unit is not null || column.Name.Length <= 2 || Heading.Key(column.Name) is "signal" or "voltage" or "current" or "counts" or "setting" or "level";

    /// <summary>u_x, u(x) or "u x". Without the gap, Ux may be a voltage.</summary>
    private static bool IsNamedAsUncertainty(Column column, Column of) =>
        column.Name is ['u' or 'U' or 'σ', '_' or '(' or ' ', ..] && column.Heading.Matches($"u_{of.Name}");

    // A bare u may be a velocity.
    private static bool IsLikelyUncertainty(Table table, Column column, Column of) =>
        column.Name != "u" && table.IsUncertaintyOf(column, of.Heading.Alias ?? of.Name, of) && !column.IsQuantityNamedU(of);
}
