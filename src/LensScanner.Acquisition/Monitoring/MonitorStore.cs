using System.Text.Json;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Uncertainty;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Recordings and their samples, in monitor.db in a data folder. Other processes may read it while one is being made.</summary>
internal sealed class MonitorStore(string dataFolder) : IDisposable
{
    public const string FileName = "monitor.db";

    private const int Page = 5000;
    private const string OfRecording = "recording = (SELECT number FROM recordings WHERE id = $1)";
    private const string SelectSamples = $"SELECT sample, seconds, gap, span, h, b, carriage, level, curvature, u, u_random FROM samples WHERE {OfRecording}";

    private const string SelectRecordings = """
        SELECT id, created, state, simulated, plan, rig, started, ended, reason, alignment, remarks,
               (SELECT coalesce(max(sample) + 1, 0) FROM samples WHERE recording = number)
        FROM recordings
        """;

    // The format's version is the number of these scripts. Times are ISO 8601 in UTC, and lengths mm.
    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE recordings (
            number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, created TEXT NOT NULL, started TEXT, ended TEXT,
            state TEXT NOT NULL, reason TEXT, simulated INTEGER NOT NULL, plan TEXT NOT NULL, rig TEXT NOT NULL, alignment TEXT,
            remarks TEXT NOT NULL DEFAULT '[]'
        ) STRICT;

        CREATE TABLE samples (
            recording INTEGER NOT NULL REFERENCES recordings (number), sample INTEGER NOT NULL, seconds REAL NOT NULL, gap TEXT,
            span REAL, h REAL, b REAL, carriage REAL, level REAL, curvature REAL, u REAL, u_random REAL,
            PRIMARY KEY (recording, sample)
        ) STRICT, WITHOUT ROWID
        """,
    ];

    private readonly Database _database = new(Path.Combine(dataFolder, FileName), Migrations);

    public Database Database => _database;

    public string Folder => dataFolder;

    /// <summary>Stores a recording that has not begun. Its id is like a run's, with an "m" before it.</summary>
    public Recording Create(MonitorPlan plan, RigSettings rig, bool isSimulated, DateTimeOffset now) => Get(_database.Query(
        """
        INSERT INTO recordings (id, created, state, simulated, plan, rig)
        VALUES (printf('m%s-%04d', $1, 1 + coalesce((SELECT seq FROM sqlite_sequence WHERE name = 'recordings'), 0)), $2, $3, $4, $5, $6)
        RETURNING id
        """,
        row => row.GetString(0),
        Invariant($"{now.UtcDateTime:yyyyMMdd}"), StoredTime.Text(now), RunState.Queued.Name(), isSimulated, Write(plan), RigFile.ToJson(rig))[0]);

    /// <summary>Stores all that can change of a recording.</summary>
    public void Update(Recording recording) => _database.Execute(
        "UPDATE recordings SET state = $2, reason = $3, started = $4, ended = $5, simulated = $6, rig = $7, alignment = $8, remarks = $9 WHERE id = $1",
        recording.Id, recording.State.Name(), recording.Reason, StoredTime.Text(recording.Started), StoredTime.Text(recording.Ended),
        recording.IsSimulated, recording.RigJson, Write(recording.Alignment), Write(recording.Remarks));

    public Recording? Find(string id) => _database.Query($"{SelectRecordings} WHERE id = $1", ReadRecording, id).SingleOrDefault();

    public Recording Get(string id) =>
        Find(id) ?? throw new BadInputException($"There is no recording '{id}' in {dataFolder}; `monitor list` shows those there are.");

    /// <summary>The newest first.</summary>
    public List<Recording> List(int most, string? lens = null) =>
        _database.Query($"{SelectRecordings} WHERE $2 IS NULL OR plan ->> 'lens' = $2 ORDER BY number DESC LIMIT $1", ReadRecording, most, lens);

    /// <summary>Returns once all of them are on the disk. A second sample with the same index is refused.</summary>
    public void Add(string id, IReadOnlyList<Sample> samples) => _database.InTransaction(() =>
    {
        foreach (var (index, seconds, gap, value) in samples)
        {
            _database.Execute(
                "INSERT INTO samples VALUES ((SELECT number FROM recordings WHERE id = $1), $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)",
                id, index, seconds, gap?.ToString(), value?.Window, value?.H, value?.B, value?.Carriage, value?.Level,
                value?.Curvature.Value, value?.Curvature.StandardUncertainty, value?.URandom);
        }
    });

    /// <summary>A page of samples, in order.</summary>
    public List<Sample> Samples(string id, long afterIndex = -1, int most = Page) =>
        _database.Query($"{SelectSamples} AND sample > $2 ORDER BY sample LIMIT $3", ReadSample, id, afterIndex, most);

    /// <summary>They are read a page at a time, so any number takes little memory, and recording goes on meanwhile.</summary>
    public IEnumerable<Sample> AllSamples(string id)
    {
        for (var after = -1L; Samples(id, after) is [.., var last] page; after = last.Index)
        {
            foreach (var sample in page)
            {
                yield return sample;
            }
        }
    }

    public Sample? Last(string id) => _database.Query($"{SelectSamples} ORDER BY sample DESC LIMIT 1", ReadSample, id) is [var last] ? last : null;

    public void Dispose() => _database.Dispose();

    private static string? Write<T>(T? value) => value is null ? null : JsonSerializer.Serialize(value, StoredJson.ByReflection);

    private static T? Read<T>(object cell) => cell is string text ? JsonSerializer.Deserialize<T>(text, StoredJson.ByReflection) : default;

    private static Recording ReadRecording(SqliteDataReader row) => new(
        row.GetString(0), row.Time(1), Enum.Parse<RunState>(row.GetString(2), ignoreCase: true), row.GetBoolean(3),
        Read<MonitorPlan>(row[4])!, row.GetString(5))
    {
        Started = row.TimeOrNull(6),
        Ended = row.TimeOrNull(7),
        Reason = row[8] as string,
        Alignment = Read<Alignment>(row[9]),
        Remarks = Read<IReadOnlyList<Warning>>(row[10])!,
        SampleCount = row.GetInt64(11),
    };

    private static Sample ReadSample(SqliteDataReader row) => row[2] is string gap
        ? new(row.GetInt64(0), row.GetDouble(1), Enum.Parse<Gap>(gap), null)
        : new(row.GetInt64(0), row.GetDouble(1), null, new Observation(
            row.GetDouble(3), row.GetDouble(4), row.GetDouble(5), row[6] as double?, row.GetDouble(7),
            Quantity.Of(row.GetDouble(8), row.GetDouble(9), "1/mm"), row.GetDouble(10)));
}
