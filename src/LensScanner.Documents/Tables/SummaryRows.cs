using System.Text;

namespace LensScanner.Documents.Tables;

/// <summary>
/// Takes out of a table the rows that are not measurements: totals, means and other statistics, a closing remark, a logger's events.
/// A lens or a point may be called "Mean" or "max", so such a label counts only if the row's numbers bear it out.
/// </summary>
internal sealed class SummaryRows(Grid grid, int width, TableUse use)
{
    /// <summary>A longer table was written by a program, which puts any summary at the end.</summary>
    private const int RowsExamined = 10_000;

    private const int RowsExaminedAtEnd = 50;

    /// <summary>A total of unrounded values differs a little from the total of those that are shown.</summary>
    private const double Agreement = 2e-3;

    /// <summary>A statistic is shown to two digits at least.</summary>
    private const double CoarsestRounding = 0.05;

    /// <summary>Each label costs a pass over the table.</summary>
    private const int MostLabels = 500;

    private int _labelsExamined;

    /// <returns>The rows that remain.</returns>
    public int[] Remove(int[] rows)
    {
        var start = rows.Length <= RowsExamined ? 0 : rows.Length - RowsExaminedAtEnd;
        var kept = new List<int>(rows.AsSpan(0, start).ToArray());
        var groupStart = 0;
        var followsSummary = false;
        foreach (var row in rows.AsSpan(start))
        {
            if (IsPadding(row))
            {
                continue;
            }

            if (LoggedEvent(row) is { } happened)
            {
                use.LeaveOut(grid.Place(row), happened);
                continue;
            }

            var label = kept.Count == 0 ? null : SummaryLabel(row, kept, groupStart, followsSummary);
            followsSummary = label is not null;
            if (label is null)
            {
                kept.Add(row);
                continue;
            }

            use.LeaveOut(grid.Place(row), label);
            groupStart = kept.Count;
        }

        RemoveClosingRemarks(kept);
        if (start == 0 && groupStart == 0)
        {
            ExamineUnlabelledTotal(kept);
        }

        return [.. kept];
    }

    // Origin fills out its columns with "--".
    private bool IsPadding(int row) =>
        grid[row, 0] is [] or [(byte)'-', (byte)'-'] && Enumerable.Range(0, grid.Width(row)).All(column => grid[row, column] is [] or [(byte)'-', (byte)'-']);

    // A HOBO logger gives a numbered row with no readings to each event, such as its being stopped.
    private string? LoggedEvent(int row) =>
        grid[row, grid.Width(row) - 1].SequenceEqual("Logged"u8) && !Enumerable.Range(1, grid.Width(row) - 1).Any(column => IsNumber(row, column)) ? "Logged" : null;

    private string? SummaryLabel(int row, List<int> above, int groupStart, bool followsSummary)
    {
        for (var column = 0; column < grid.CellCount(row); column++)
        {
            // A column that says "mean" in every row describes them all.
            if (grid[row, column] is not [>= (byte)'A', ..] || grid[row, column].SequenceEqual(grid[above[0], column])
                || Statistic.Named(grid.TextAt(row, column)) is not { } statistic)
            {
                continue;
            }

            var label = grid.TextAt(row, column);
            if (_labelsExamined++ >= MostLabels)
            {
                return null;
            }

            var isCertain = statistic.MayNameAPoint ? followsSummary && EndsInSummaries(row, column) : followsSummary || IsAmongNumbers(above, column);
            if (isCertain || Agrees(row, above, statistic) || (groupStart > 0 && groupStart < above.Count && Agrees(row, above[groupStart..], statistic)))
            {
                return label;
            }

            if (!statistic.MayNameAPoint)
            {
                use.Warn(new("summary-row", $"{grid.Place(row)} is labelled {Table.Quoted(label)}, but its numbers do not follow from the rows above, "
                    + "so it is used as data. Delete it if it is a summary."));
            }
        }

        return null;
    }

    private bool EndsInSummaries(int row, int column) =>
        Enumerable.Range(row, grid.RowCount - row).All(later => grid.Comments.ContainsKey(later) || Statistic.Named(grid.TextAt(later, column)) is not null);

    /// <summary>Whether a label stands where the rows above have numbers or times, so that its row cannot be one of them.</summary>
    private bool IsAmongNumbers(List<int> above, int column) => above.TrueForAll(row => grid[row, column] is [(>= (byte)'0' and <= (byte)'9') or (byte)'-', ..])
        && above.TrueForAll(row => IsNumber(row, column) || grid[row, column].Contains((byte)':'));

    /// <summary>Whether at least half of the row's numbers are that statistic of their columns. Uncertainties may be combined in another way.</summary>
    private bool Agrees(int row, List<int> above, Statistic statistic)
    {
        var compared = 0;
        var agreeing = 0;
        for (var column = 0; column < width; column++)
        {
            var values = IsNumber(row, column) ? Values(above, column) : [];

            // Any row agrees with the mean of a constant column.
            if (values.Count > 0 && (!values.TrueForAll(value => value == ValueAt(row, column)) || above.Count == 1))
            {
                compared++;
                agreeing += statistic.Of(values).Any(expected => IsAbout(row, column, expected)) ? 1 : 0;
            }
        }

        return agreeing > 0 && (statistic.MayNameAPoint ? agreeing == compared && above.Count > 1 : 2 * agreeing >= compared);
    }

    private bool IsAbout(int row, int column, double expected)
    {
        var cell = grid[row, column];
        var decimals = cell.LastIndexOfAny((byte)'.', (byte)',') is >= 0 and var mark ? cell.Length - mark - 1 : 0;
        var rounding = Math.Min(0.51 * Math.Pow(10, -decimals), CoarsestRounding * Math.Abs(expected));
        return Math.Abs(ValueAt(row, column) - expected) <= Math.Max(Agreement * Math.Abs(expected), rounding);
    }

    // A line of words under columns of numbers, such as "End of data".
    private void RemoveClosingRemarks(List<int> rows)
    {
        var end = rows.Count;
        while (width > 1 && end > 1 && IsSentence(rows[end - 1]))
        {
            end--;
        }

        if (end < rows.Count && IsAmongNumbers(rows[..end], 0))
        {
            rows[end..].ForEach(row => use.LeaveOut(grid.Place(row), grid.TextAt(row, 0)));
            rows.RemoveRange(end, rows.Count - end);
        }
    }

    // A single word may be the name of a lens.
    private bool IsSentence(int row) => grid.Width(row) == 1 && grid.TextAt(row, 0) is var text
        && (text is "END" or "EOF" or ['*', ..] || (text is [>= 'A', ..] && text.Contains(' ')));

    // On y = 2x, the point at x = 6 is also the sum of those at 1, 2 and 3. So the sums alone prove nothing.
    private void ExamineUnlabelledTotal(List<int> rows)
    {
        const int FewestRows = 4;
        if (rows.Count < FewestRows)
        {
            return;
        }

        var last = rows[^1];
        var above = rows[..^1];
        var filled = 0;
        var sums = 0;
        for (var column = 0; column < width; column++)
        {
            var value = ValueAt(last, column);
            if (double.IsFinite(value) && value != 0)
            {
                filled++;
                sums += Math.Abs(value - Sum(above, column)) <= Agreement * Math.Abs(value) ? 1 : 0;
            }
        }

        if (sums < 2 || 2 * sums < filled)
        {
            return;
        }

        if (grid[last, 0].IsEmpty && above.TrueForAll(row => !grid[row, 0].IsEmpty))
        {
            use.LeaveOut(grid.Place(last), "the sums of the columns");
            rows.RemoveAt(rows.Count - 1);
        }
        else
        {
            use.Warn(new("summary-row", $"{grid.Place(last)} holds the sums of the rows above, and is used as data. Delete it if it is a total."));
        }
    }

    private bool IsNumber(int row, int column) => !double.IsNaN(ValueAt(row, column));

    private double ValueAt(int row, int column) =>
        PlainNumber.TryParse(grid[row, column], (byte)'.', out var value) ? value : NumberSyntax.ValueOf(Encoding.UTF8.GetString(grid[row, column]));

    private double Sum(List<int> rows, int column)
    {
        var sum = 0.0;
        foreach (var row in rows)
        {
            sum += ValueAt(row, column) is var value and not double.NaN ? value : 0;
        }

        return sum;
    }

    private List<double> Values(List<int> rows, int column) => rows.ConvertAll(row => ValueAt(row, column)).FindAll(double.IsFinite);
}
