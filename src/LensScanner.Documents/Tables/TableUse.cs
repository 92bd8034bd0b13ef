using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>Records what a command takes from a table, so that it can say what it used and what it did not.</summary>
internal sealed class TableUse(Table table)
{
    private const int MostRowsNamed = 5;

    private readonly Dictionary<int, UsedColumn> _used = [];
    private readonly HashSet<int> _explained = [];
    private readonly List<LeftOutRow> _leftOut = [];
    private readonly List<Warning> _warnings = [];

    public bool IsUsed(Column column) => _used.ContainsKey(column.Index);

    /// <summary>Whether a column has been read as something other than an uncertainty.</summary>
    public bool IsMeasured(Column column) => _used.TryGetValue(column.Index, out var use) && !use.Role.StartsWith("u_", StringComparison.Ordinal);

    public void Record(Column column, string? unit) => _used[column.Index] = new(column.Header, column.Role, unit);

    /// <summary>For a column that is not used, and needs no warning or has its own.</summary>
    public void SetAside(Column column)
    {
        _used.Remove(column.Index);
        _explained.Add(column.Index);
    }

    public void LeaveOut(string place, string label) => _leftOut.Add(new(place, label));

    public void Warn(Warning warning)
    {
        if (!_warnings.Contains(warning))
        {
            _warnings.Add(warning);
        }
    }

    /// <summary>To be called when the command has read all that it needs.</summary>
    /// <param name="warnings">Gains what the user must know about the reading.</param>
    public ColumnsAnswer Report(List<Warning> warnings)
    {
        var unused = table.AllColumns.Where(column => !IsUsed(column) && column.Kind is ColumnKind.Numbers or ColumnKind.RowNumbers or ColumnKind.ElapsedTime).ToList();
        var unexplained = unused.FindAll(column => column.Kind == ColumnKind.Numbers && !_explained.Contains(column.Index));
        if (_leftOut.Count > 0)
        {
            var rows = string.Join("; ", _leftOut.Take(MostRowsNamed).Select(row => $"{row.Place} ({Table.Quoted(row.Label)})"));
            var more = _leftOut.Count > MostRowsNamed ? Invariant($"; and {_leftOut.Count - MostRowsNamed} more") : "";
            warnings.Add(new("row-left-out", $"Left out, as {(_leftOut.Count == 1 ? "it is" : "they are")} not data: {rows}{more}."));
        }

        warnings.AddRange(_warnings);
        if (unexplained.Count > 0)
        {
            warnings.Add(Unused(unexplained));
        }

        var used = table.Columns.Where(column => IsUsed(column) && column.FilledCells().Any()).Select(column => _used[column.Index]);
        return new([.. used], unused.ConvertAll(column => column.Label), _leftOut);
    }

    public Warning Unused(IReadOnlyList<Column> columns) => new("unused-columns", $"These columns of {table.Source} were not used: {Table.Listed(columns)}.");
}
