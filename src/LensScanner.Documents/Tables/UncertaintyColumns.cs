using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>Finds the column that holds a quantity's standard uncertainty, and reads it in the quantity's unit.</summary>
internal static class UncertaintyColumns
{
    /// <summary>A column with a doubtful name is an uncertainty only if it is this small beside the quantity. T_std = 273.15 is not.</summary>
    private const double LargestLikelyShare = 0.2;

    /// <summary>The column u_NAME, or else one such as NAME_err or sNAME.</summary>
    /// <param name="quantities">The names of the quantity, the best first.</param>
    /// <param name="takeWeakNames">Whether dx and Δx are uncertainties, as they are in a table that has only x and y.</param>
    public static Column? FindUncertainty(this Table table, string[] quantities, bool takeWeakNames = false)
    {
        foreach (var quantity in quantities)
        {
            if (table.Find($"u_{quantity}") is { } standard)
            {
                return standard.AsUncertaintyOf(quantity);
            }
        }

        foreach (var quantity in quantities)
        {
            var measured = table.Columns.FirstOrDefault(column => column.Heading.Matches(quantity));
            var found = table.Columns.Where(column => !table.Use.IsMeasured(column) && IsUncertaintyOf(table, column, quantity, measured, takeWeakNames)).ToList();
            if (found.Count > 1)
            {
                throw new BadInputException(
                    $"{table.Source} has more than one column that could be u_{quantity}: {Table.Listed(found)}; name the right one u_{quantity}.");
            }

            if (found is [var only])
            {
                if (UncertaintyNames.Match(only.Heading, quantity) != NameMatch.Clear)
                {
                    table.Use.Warn(new("column-assumed", $"The column {Table.Quoted(only.Header)} is taken as the standard uncertainty of {quantity}. "
                        + $"Name it u_{quantity} if it is, or rename it if it is not."));
                }

                return only.AsUncertaintyOf(quantity);
            }
        }

        return null;
    }

    /// <summary>By its name or its place, and by its cells: one with negative numbers holds deviations.</summary>
    public static bool IsUncertaintyOf(this Table table, Column column, string quantity, Column? measured, bool takeWeakNames = false)
    {
        var match = UncertaintyNames.Match(column.Heading, quantity);
        if (match == NameMatch.None && measured?.Index == column.Index - 1
            && !table.Columns.Any(next => next.Index == column.Index + 1 && UncertaintyNames.MatchBare(next.Heading) != NameMatch.None))
        {
            match = UncertaintyNames.MatchBare(column.Heading);
        }

        if (match == NameMatch.None || column.Kind != ColumnKind.Numbers || column.Preview().Any(value => value < 0))
        {
            return false;
        }

        return match == NameMatch.Clear || (measured is not null && (takeWeakNames || (match == NameMatch.Possible && column.IsSmallBeside(measured))));
    }

    /// <summary>Whether a column such as UT, with no gap in its name, is too large to be u(T). It is then a voltage or a velocity.</summary>
    public static bool IsQuantityNamedU(this Column column, Column measured) =>
        column.Name is ['u' or 'U', not ('_' or '(' or ' '), ..] && column.Heading.Matches($"u_{measured.Name}") && !column.IsSmallBeside(measured);

    private static bool IsSmallBeside(this Column column, Column measured)
    {
        var largest = column.Preview().DefaultIfEmpty().Max();
        var factor = Units.Conversion(UncertaintyNames.UnitOf(column.Heading, measured.Name) ?? "", measured.Unit ?? "")?.Factor;
        var share = column.IsPerCent && !measured.IsPerCent ? largest / 100 : largest * factor / measured.Preview().DefaultIfEmpty().Max(Math.Abs);
        return share is > 0 and <= LargestLikelyShare;
    }

    /// <summary>The uncertainties in the unit of the measured column. A column with no unit has that unit, and % is of the reading.</summary>
    /// <param name="unit">That of the measured column, or what it is taken to be. Null if it has none.</param>
    public static double[] InUnitOf(this Column column, Column measured, string? unit)
    {
        if (column.Unit == "%" && unit?.Contains('%') != true && !measured.IsPerCent)
        {
            return column.PerCentOf(measured.Numbers(), Allow.None);
        }

        // Both are in per cent, so these are percentage points. Cells such as 45% under a header with no unit are read as fractions.
        var factor = column.Unit == "%" ? (unit?.Contains('%') == true || measured.Heading.MentionsPerCent ? 1 : 0.01)
            : column.Unit is null ? 1
            : unit is null ? null
            : Units.Conversion(column.Unit, unit)?.Factor;
        return factor is { } known ? Array.ConvertAll(column.Numbers(), value => known * value) : throw new BadInputException(
            $"{column.Source}: {Table.Quoted(column.Header)} is in {column.Unit}, but {measured.Name} "
            + (unit is null ? $"has no unit; give it one, as in '{measured.Name} [{column.Unit}]'." : $"is in {unit}; give both in one unit."));
    }

    /// <summary>In a table of lengths, a column with no unit is in mm. Beside a column in inches, that may well be a slip that shrinks U.</summary>
    public static Column? FindUncertaintyOfLength(this Table table, string[] quantities)
    {
        var column = table.FindUncertainty(quantities);
        if (column is { Unit: null } && table.Columns.FirstOrDefault(other => quantities.Any(other.Heading.Matches)) is { Unit: { } unit } measured
            && Units.Length(unit) > 1 && column.Preview().Any(value => value > 0))
        {
            table.Use.Warn(new("unit-assumed", $"{column.Name} has no unit, so it is read in mm, though {measured.Name} is in {unit}. Give its unit in the header."));
        }

        return column;
    }

    /// <summary>Reads a column that is in per cent of these values. An empty cell gives NaN.</summary>
    /// <param name="values">NaN where there is none.</param>
    public static double[] PerCentOf(this Column column, IReadOnlyList<double>? values, Allow allow = Allow.Empty) =>
    [
        .. column.Numbers(allow).Select((share, row) => (values?[row] ?? double.NaN) switch
        {
            _ when double.IsNaN(share) => share,
            double.NaN => throw column.BadCell(row, "is in per cent of a value that is not in this row"),
            double.PositiveInfinity or double.NegativeInfinity => 0,
            var value => Math.Abs(value) * share / 100,
        }),
    ];

    private static Column AsUncertaintyOf(this Column column, string quantity)
    {
        var heading = column.Heading;
        var unit = UncertaintyNames.UnitOf(heading, quantity);
        if (unit is not null && Heading.Key(unit) is ['k', '=', ..] or [>= '2' and <= '9', .., 'σ' or '%'] or "2sigma" or "3sigma" or "1σ" or "1sigma")
        {
            unit = Heading.Key(unit) is "k=1" or ['1', ..] ? null : throw new BadInputException(
                $"{column.Source}: {Table.Quoted(column.Header)} holds expanded uncertainties; divide them by their coverage factor, and name the column u_{quantity}.");
        }

        if (unit is null && column.IsPerCent && !heading.MentionsPerCent)
        {
            unit = column.FilledCells().All(NumberSyntax.IsPerCent) ? "%" : throw new BadInputException(
                $"{column.Source}: only some cells of {Table.Quoted(column.Header)} are in per cent; give them all in one unit.");
        }

        return column.WithUnit(unit).As($"u_{quantity}");
    }
}
