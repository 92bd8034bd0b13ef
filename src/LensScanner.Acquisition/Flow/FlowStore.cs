using System.Text.Json;
using System.Text.Json.Serialization;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology.Uncertainty;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Flow;

/// <summary>The history of the flow, captured points, and the models put to use. Simulated data has a file of its own, so that it never joins a real volume.</summary>
internal sealed class FlowStore(string folder, bool simulated) : IDisposable
{
    private const int Page = 5000;
    private const string Columns = "time, state, rate, u, k, problem, since, volume, volume_u, volume_k, gap, extrapolated, readings, pulsating, sampling_u";

    // Times are milliseconds since 1970, UTC.
    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE samples (
            id INTEGER PRIMARY KEY, time INTEGER NOT NULL, state TEXT NOT NULL, rate REAL, u REAL, k REAL, problem TEXT,
            since INTEGER NOT NULL, volume REAL NOT NULL, volume_u REAL NOT NULL, volume_k REAL NOT NULL,
            gap REAL NOT NULL, extrapolated REAL NOT NULL, readings TEXT NOT NULL);
        CREATE INDEX samples_by_time ON samples (time);
        CREATE TABLE captures (id INTEGER PRIMARY KEY, point TEXT NOT NULL)
        """,
        """
        ALTER TABLE samples ADD COLUMN pulsating REAL NOT NULL DEFAULT 0;
        ALTER TABLE samples ADD COLUMN sampling_u REAL NOT NULL DEFAULT 0
        """,

        // A removed point's id is never given again, so a request that is repeated cannot remove another.
        """
        ALTER TABLE captures RENAME TO old_captures;
        CREATE TABLE captures (id INTEGER PRIMARY KEY AUTOINCREMENT, point TEXT NOT NULL);
        INSERT INTO captures SELECT id, point FROM old_captures;
        DROP TABLE old_captures;
        CREATE TABLE models (id INTEGER PRIMARY KEY, choice TEXT NOT NULL)
        """,
    ];

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { Converters = { new JsonStringEnumConverter() } };

    private readonly Database _database = new(PathIn(folder, simulated), Migrations);

    public bool IsSimulated => simulated;

    public FlowSample? Last => _database.Query($"SELECT {Columns} FROM samples ORDER BY id DESC LIMIT 1", Read).FirstOrDefault();

    public ModelChoice? LastChoice =>
        _database.Query("SELECT choice FROM models ORDER BY id DESC LIMIT 1", row => JsonSerializer.Deserialize<ModelChoice>(row.GetString(0), Json)).FirstOrDefault();

    public static string PathIn(string folder, bool simulated) => Path.Combine(folder, simulated ? "flow-simulated.db" : "flow.db");

    public void Add(FlowSample sample)
    {
        var rate = sample.Flow.Rate;
        var totals = sample.Totals;
        _database.Execute(
            $"INSERT INTO samples ({Columns}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15)",
            sample.Time.ToUnixTimeMilliseconds(), sample.Flow.State.ToString(), rate?.Value, rate?.StandardUncertainty, rate?.CoverageFactor,
            sample.Flow.Problem, totals.Since.ToUnixTimeMilliseconds(), totals.Volume.Value, totals.Volume.StandardUncertainty,
            totals.Volume.CoverageFactor, totals.GapSeconds, totals.ExtrapolatedSeconds, JsonSerializer.Serialize(sample.Readings, Json),
            totals.PulsatingSeconds, totals.SamplingU);
    }

    /// <summary>The last sample always stays, as it holds the totals.</summary>
    public void DeleteBefore(DateTimeOffset time) =>
        _database.Execute("DELETE FROM samples WHERE time < $1 AND id < (SELECT max(id) FROM samples)", time.ToUnixTimeMilliseconds());

    /// <summary>The samples between two times, oldest first. They are read a page at a time, so recording goes on meanwhile.</summary>
    /// <param name="most">If there are more, evenly spaced ones are given, ending with the newest.</param>
    public IEnumerable<FlowSample> Samples(DateTimeOffset? from, DateTimeOffset? to, int most = int.MaxValue)
    {
        var start = from?.ToUnixTimeMilliseconds() ?? long.MinValue;
        var end = to?.ToUnixTimeMilliseconds() ?? long.MaxValue;
        var (next, last) = _database.Query(
            "SELECT coalesce(min(id), 1), coalesce(max(id), 0) FROM samples WHERE time BETWEEN $1 AND $2", row => (row.GetInt64(0), row.GetInt64(1)), start, end)[0];
        var every = (Math.Max(last - next, 0) / Math.Max(most, 1)) + 1;
        for (; next <= last; next += Page)
        {
            var page = _database.Query(
                $"SELECT {Columns} FROM samples WHERE id BETWEEN $1 AND $2 AND +time BETWEEN $3 AND $4 AND ($5 - id) % $6 = 0 ORDER BY id",
                Read, next, Math.Min(next + Page - 1, last), start, end, last, every);
            foreach (var sample in page)
            {
                yield return sample;
            }
        }
    }

    /// <returns>The point with its id.</returns>
    public CapturedPoint Add(CapturedPoint point) => point with
    {
        Id = _database.Query("INSERT INTO captures (point) VALUES ($1) RETURNING id", row => row.GetInt64(0), JsonSerializer.Serialize(point, Json))[0],
    };

    /// <summary>Earlier choices stay, as the record of which model each sample had.</summary>
    public void Add(ModelChoice choice) => _database.Execute("INSERT INTO models (choice) VALUES ($1)", JsonSerializer.Serialize(choice, Json));

    public List<CapturedPoint> Captures() => _database.Query(
        "SELECT id, point FROM captures ORDER BY id", row => JsonSerializer.Deserialize<CapturedPoint>(row.GetString(1), Json)! with { Id = row.GetInt64(0) });

    /// <returns>Whether there was such a point.</returns>
    public bool RemoveCapture(long id) => _database.Execute("DELETE FROM captures WHERE id = $1", id) > 0;

    public void ClearCaptures() => _database.Execute("DELETE FROM captures");

    public void Dispose() => _database.Dispose();

    private static FlowSample Read(SqliteDataReader row) => new(
        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(0)),
        new FlowValue(Enum.Parse<FlowState>(row.GetString(1)), row.IsDBNull(2) ? null : QuantityAt(row, 2, FlowModel.Unit), row.IsDBNull(5) ? null : row.GetString(5)),
        new FlowTotals(DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(6)), QuantityAt(row, 7, "m³"), row.GetDouble(10), row.GetDouble(11))
        {
            PulsatingSeconds = row.GetDouble(13),
            SamplingU = row.GetDouble(14),
        },
        JsonSerializer.Deserialize<StoredReading[]>(row.GetString(12), Json)!);

    private static Quantity QuantityAt(SqliteDataReader row, int column, string unit) =>
        new(row.GetDouble(column), row.GetDouble(column + 1), row.GetDouble(column + 2), unit);
}
