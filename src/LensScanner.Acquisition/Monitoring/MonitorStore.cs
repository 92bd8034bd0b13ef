using System.Text.Json;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Uncertainty;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Recordings and their samples, in monitor.db in a data folder. Other processes may read it while one is being made.</summary>
internal sealed class MonitorStore(JobStore jobs) : IDisposable
{
    public const string FileName = "monitor.db";

    private const int Page = 5000;
    private const string OfRecording = "recording = (SELECT number FROM recordings WHERE id = $1)";
    private const string SelectSamples = $"SELECT sample, seconds, gap, span, h, b, carriage, level, curvature, u, u_random FROM samples WHERE {OfRecording}";

    private const string SelectRecordings = """
        SELECT created, simulated, plan, rig, started, alignment, remarks, (SELECT coalesce(max(sample) + 1, 0) FROM samples WHERE recording = number)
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
        """
        -- A recording's state is its job's, in runs.db.
        ALTER TABLE recordings DROP COLUMN state;
        ALTER TABLE recordings DROP COLUMN reason;
        ALTER TABLE recordings DROP COLUMN ended
        """,
    ];

    private readonly Database _database = new(Path.Combine(jobs.Folder, FileName), Migrations, (database, version) => HandOverStates(database, version, jobs));

    public Database Database => _database;

    public string Folder => jobs.Folder;

    /// <summary>Stores a recording that has not begun.</summary>
    /// <returns>Its id, which is like a run's with an "m" before it.</returns>
    public string Create(MonitorPlan plan, RigSettings rig, bool isSimulated, DateTimeOffset now) => _database.Query(
        """
        INSERT INTO recordings (id, created, simulated, plan, rig)
        VALUES (printf('m%s-%04d', $1, 1 + coalesce((SELECT seq FROM sqlite_sequence WHERE name = 'recordings'), 0)), $2, $3, $4, $5)
        RETURNING id
        """,
        row => row.GetString(0),
        Invariant($"{now.UtcDateTime:yyyyMMdd}"), StoredTime.Text(now), isSimulated, Write(plan), RigFile.ToJson(rig))[0];

    /// <summary>Stores all that can change of a recording. Its state is its job's, which only the engine changes.</summary>
    public void Update(Recording recording) => _database.Execute(
        "UPDATE recordings SET started = $2, simulated = $3, rig = $4, alignment = $5, remarks = $6 WHERE id = $1",
        recording.Id, StoredTime.Text(recording.Started), recording.IsSimulated, recording.RigJson, Write(recording.Alignment), Write(recording.Remarks));

    public Recording? Find(string id)
    {
        // The state is read first, so that a recording which is said to have ended has all its samples.
        var state = jobs.StateOf(id);
        return _database.Query($"{SelectRecordings} WHERE id = $1", row => ReadRecording(row, id, state), id).SingleOrDefault();
    }

    /// <summary>The id itself, or for "last" the newest recording's.</summary>
    public string Resolve(string id) => id == "last" && List(1) is [var last] ? last.Id : id;

    public Recording Get(string id) =>
        Find(id) ?? throw new BadInputException($"There is no recording '{id}' in {Folder}; `monitor list` lists them.");

    /// <summary>The newest first.</summary>
    public List<Recording> List(int most, string? lens = null) => _database
        .Query("SELECT id FROM recordings WHERE $2 IS NULL OR plan ->> 'lens' = $2 ORDER BY number DESC LIMIT $1", row => row.GetString(0), most, lens)
        .ConvertAll(Get);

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

    /// <summary>From the end backwards and a page at a time, so that a recording under way is never kept waiting for long.</summary>
    public void RemoveSamples(string id)
    {
        while (Last(id) is { } last)
        {
            _database.Execute($"DELETE FROM samples WHERE {OfRecording} AND sample > $2", id, last.Index - Page);
        }
    }

    public Sample? Last(string id) => _database.Query($"{SelectSamples} ORDER BY sample DESC LIMIT 1", ReadSample, id) is [var last] ? last : null;

    public void Dispose() => _database.Dispose();

    private static string? Write<T>(T? value) => value is null ? null : JsonSerializer.Serialize(value, StoredJson.ByReflection);

    private static T? Read<T>(object cell) => cell is string text ? JsonSerializer.Deserialize<T>(text, StoredJson.ByReflection) : default;

    /// <summary>Version 1 kept each recording's state. Handing it over twice does no harm, so a crash half way loses nothing.</summary>
    private static void HandOverStates(Database database, int version, JobStore jobs)
    {
        if (version != 1)
        {
            return;
        }

        var recordings = database.Query(
            "SELECT id, plan, created, state, reason, started, ended FROM recordings ORDER BY number",
            row => (
                Id: row.GetString(0),
                Plan: Read<MonitorPlan>(row[1])!,
                Created: row.Time(2),
                State: new StoredState(Enum.Parse<RunState>(row.GetString(3), ignoreCase: true), row[4] as string, row.TimeOrNull(5), row.TimeOrNull(6))));
        if (recordings.Count > 0)
        {
            jobs.InTransaction(() => recordings.ForEach(one => jobs.Import(one.Id, one.Plan, one.Created, one.State)));
        }
    }

    private static Recording ReadRecording(SqliteDataReader row, string id, StoredState job) =>
        new(id, row.Time(0), job.State, row.GetBoolean(1), Read<MonitorPlan>(row[2])!, row.GetString(3))
        {
            Started = row.TimeOrNull(4),
            Alignment = Read<Alignment>(row[5]),
            Remarks = Read<IReadOnlyList<Warning>>(row[6])!,
            SampleCount = row.GetInt64(7),
            Reason = job.Reason,
            Ended = job.Ended,
        };

    private static Sample ReadSample(SqliteDataReader row) => row[2] is string gap
        ? new(row.GetInt64(0), row.GetDouble(1), Enum.Parse<Gap>(gap), null)
        : new(row.GetInt64(0), row.GetDouble(1), null, new Observation(
            row.GetDouble(3), row.GetDouble(4), row.GetDouble(5), row[6] as double?, row.GetDouble(7),
            Quantity.Of(row.GetDouble(8), row.GetDouble(9), "1/mm"), row.GetDouble(10)));
}
