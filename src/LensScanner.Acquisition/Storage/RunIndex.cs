namespace LensScanner.Acquisition.Storage;

/// <summary>Finds runs. Every search reads one narrow index and never a run's own wide row, so it stays quick with hundreds of thousands.</summary>
internal sealed class RunIndex(Database database)
{
    private const string Selection = """
        FROM runs INDEXED BY listed
        WHERE ($1 IS NULL OR instr(lens_folded, $1)) AND ($2 IS NULL OR lens = $2) AND ($3 IS NULL OR batch = $3)
          AND ($4 IS NULL OR time >= $4) AND ($5 IS NULL OR time <= $5) AND ($6 IS NULL OR verdict = $6)
        """;

    /// <summary>The newest first.</summary>
    /// <param name="most">Negative for all.</param>
    public List<string> Ids(ScanQuery query, int offset, int most) =>
        database.Query($"SELECT id {Selection} ORDER BY number DESC LIMIT $7 OFFSET $8", row => row.GetString(0), [.. ValuesOf(query), most, offset]);

    public int Count(ScanQuery query) => database.Query($"SELECT count(*) {Selection}", row => row.GetInt32(0), ValuesOf(query))[0];

    /// <summary>Runs that an earlier release passed or failed, and that have not been judged by today's rules.</summary>
    public List<string> JudgedLongAgo() =>
        database.Query("SELECT id FROM runs WHERE summary IS NULL AND verdict IN ('Pass', 'Fail')", row => row.GetString(0));

    /// <summary>The newest first.</summary>
    public List<string> Batches(int most) =>
        database.Query("SELECT batch FROM runs WHERE batch IS NOT NULL GROUP BY batch ORDER BY max(number) DESC LIMIT $1", row => row.GetString(0), most);

    public bool HasBatch(string name) => database.Query("SELECT 1 FROM runs WHERE batch = $1 LIMIT 1", _ => true, name).Count > 0;

    private static object?[] ValuesOf(ScanQuery query) =>
        [Database.Fold(query.Search), query.Lens, query.Batch, StoredTime.Text(query.Since), StoredTime.Text(query.Until), query.Verdict?.ToString()];
}
