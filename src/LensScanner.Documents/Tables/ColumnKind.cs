namespace LensScanner.Documents.Tables;

/// <summary>What a column holds, as far as its header and its cells show.</summary>
internal enum ColumnKind
{
    Empty,
    Numbers,

    /// <summary>Names or remarks.</summary>
    Text,

    /// <summary>Dates or times of day, written out.</summary>
    Dates,

    /// <summary>Numbers that count the time of a recording.</summary>
    ElapsedTime,
    RowNumbers,

    /// <summary>Cells that start like numbers, though none is one.</summary>
    Unreadable,
}

internal static class ColumnKinds
{
    /// <summary>Enough cells to judge a column by, however long it is.</summary>
    private const int CellsExamined = 1000;

    /// <summary>Under these, any whole numbers are labels.</summary>
    private static readonly string[] LabelNames = ["no", "nr", "n°", "nº", "№", "#", "num", "number", "id", "idx", "lp", "serial", "s/n", "sn", "unnamed:0"];

    /// <summary>Under these, whole numbers that lie close together are. A spectral line's counts, or a sample beam's, do not.</summary>
    private static readonly string[] CounterNames =
        ["index", "row", "line", "record", "rec", "recnbr", "point", "pt", "run", "scan", "seq", "item", "trial", "obs", "test", "sample"];

    /// <summary>Names that a measured quantity may have too, so the cells must also count up one by one.</summary>
    private static readonly string[] PossibleCounterNames = ["i", "n", "step", "reading", "count", "standard", "measurement", "messung", "punkt"];

    private static readonly string[] TimeWords =
        ["time", "timestamp", "date", "datetime", "elapsed", "epoch", "unix", "seconds", "minutes", "hours", "millis", "zeit", "datum", "czas", "temps", "tiempo"];

    /// <summary>"Time since start" is a clock's, where "fill time" is measured.</summary>
    private static readonly string[] ClockWords = ["stamp", "utc", "local", "relative", "rel", "absolute", "abs", "since", "start", "test", "run", "log", "system"];

    private static readonly string[] TimeUnits = ["ms", "s", "sec", "seconds", "min", "minutes", "h", "hr", "hours", "d", "days"];

    private static readonly string[] Months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

    public static ColumnKind Of(Column column)
    {
        var cells = column.FilledCells().Take(CellsExamined).ToList();
        var numbers = cells.ConvertAll(NumberSyntax.ValueOf);
        if (cells.Count == 0)
        {
            return ColumnKind.Empty;
        }

        // One cell that begins like a number is enough to have the others refused by their line.
        if (!numbers.Exists(double.IsFinite))
        {
            return cells.TrueForAll(IsDate) || Words(column.Name).Any(word => word is "date" or "timestamp") ? ColumnKind.Dates
                : cells.TrueForAll(cell => cell[0] == '#' || char.IsLetter(cell[0])) || IsLabelName(column.Heading) || CounterNames.Contains(Heading.Key(column.Name))
                    ? ColumnKind.Text
                : ColumnKind.Unreadable;
        }

        return IsRowNumber(column, numbers) ? ColumnKind.RowNumbers : IsElapsedTime(column, numbers) ? ColumnKind.ElapsedTime : ColumnKind.Numbers;
    }

    /// <summary>Whether the numbers are 1, 2, 3, … or 0, 1, 2, …</summary>
    public static bool CountUp(IReadOnlyList<double> numbers) =>
        numbers is [0 or 1, _, _, ..] && Enumerable.Range(0, numbers.Count).All(row => numbers[row] == numbers[0] + row);

    private static bool IsRowNumber(Column column, List<double> numbers)
    {
        if ((column.Unit is not null && Heading.Key(column.Header) != "s/n") || !numbers.TrueForAll(double.IsInteger))
        {
            return false;
        }

        // NO is nitric oxide, and I a current.
        var key = Heading.Key(column.Name);
        return column.Name == "NO" ? CountUp(numbers)
            : IsLabelName(column.Heading) || column.Header.Length == 0
                || (CounterNames.Contains(key) && numbers.Max() - numbers.Min() < 2 * numbers.Count)
                || (column.Index == 0 && column.Name != "I" && PossibleCounterNames.Contains(key) && CountUp(numbers));
    }

    // "Sample No." and "Point #" are labels by their last word.
    private static bool IsLabelName(Heading heading) =>
        LabelNames.Contains(Heading.Key(heading.Text)) || Words(heading.Name) is [_, .., "no" or "nr" or "number" or "id"] || heading.Name.EndsWith('#');

    // A time of flight is a signal. It has a finer unit, or a longer name, or goes up and down.
    private static bool IsElapsedTime(Column column, List<double> numbers)
    {
        var hasUnitOfTime = TimeUnits.Contains(column.Unit?.ToLowerInvariant());
        var words = Words(column.Name);
        var isNamed = column.Name == LabViewFile.TimeColumn
            || (words is ["t"] && hasUnitOfTime)
            || (words.Any(TimeWords.Contains) && words.All(word => TimeWords.Contains(word) || TimeUnits.Contains(word) || ClockWords.Contains(word)));
        return isNamed && column.Unit is not ("µs" or "μs" or "us" or "ns" or "ps")
            && (column.Name == LabViewFile.TimeColumn || numbers.Zip(numbers.Skip(1)).All(pair => pair.First <= pair.Second));
    }

    private static string[] Words(string name) => name.ToLowerInvariant().Split([' ', '_', '.', '-'], StringSplitOptions.RemoveEmptyEntries);

    // Which day it is never matters, so any order of day, month and year will do.
    private static bool IsDate(string cell)
    {
        var parts = cell.Split([' ', '-', '/', '.', ',', '年', '月', '日'], StringSplitOptions.RemoveEmptyEntries);
        var hasTimeOfDay = cell.IndexOf(':') is > 0 and var colon && char.IsAsciiDigit(cell[colon - 1]);
        var hasMonthName = parts.Any(part => Months.Any(month => part.StartsWith(month, StringComparison.OrdinalIgnoreCase)));
        var numbers = parts.Count(part => part.All(char.IsAsciiDigit));
        return hasTimeOfDay || (hasMonthName && numbers > 0) || (numbers == 3 && parts.Length == 3 && parts[1].Length <= 2);
    }
}
