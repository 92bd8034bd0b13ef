using System.Text.Json;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Monitoring;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Storage;

/// <summary>
/// A data folder's jobs and hold, with the runs and recordings that the jobs make. The jobs are in the runs' file, so that a run and its
/// job are stored together or not at all.
/// </summary>
internal sealed class JobStore : IDisposable
{
    private const string SelectJobs = $"SELECT id, request, origin, series, repeat, due, inherits_rig, {StoredState.Columns} FROM jobs";
    private const string InQueue = "NOT closed AND origin = 'queue'";

    private readonly Database _database;
    private readonly Lazy<MonitorStore> _recordings;

    public JobStore(string dataFolder)
        : this(new RunStore(dataFolder))
    {
    }

    /// <param name="runs">Is closed with this store.</param>
    public JobStore(RunStore runs)
    {
        Runs = runs;
        _database = runs.Database;
        _recordings = new(() => new MonitorStore(this), LazyThreadSafetyMode.PublicationOnly);
        try
        {
            // An older file of recordings holds the state of its jobs, and gives it up when it is opened.
            _ = HasRecordings(Folder) ? Recordings : null;
        }
        catch
        {
            runs.Dispose();
            throw;
        }
    }

    public string Folder => Runs.Folder;

    public RunStore Runs { get; }

    /// <summary>Its file is made when it is first used.</summary>
    public MonitorStore Recordings => _recordings.Value;

    public Hold? Hold
    {
        get => _database.Query(
            "SELECT kind, since, reason, job FROM hold",
            row => new Hold(Enum.Parse<HoldKind>(row.GetString(0)), row.Time(1), row.GetString(2), row[3] as string)).SingleOrDefault();
        set
        {
            if (value is null)
            {
                _database.Execute("DELETE FROM hold");
                return;
            }

            _database.Execute(
                "REPLACE INTO hold (only, kind, since, reason, job) VALUES (1, $1, $2, $3, $4)",
                value.Kind.ToString(), StoredTime.Text(value.Since), value.Reason, value.JobId);
        }
    }

    public static bool HasRecordings(string dataFolder) => File.Exists(Path.Combine(dataFolder, MonitorStore.FileName));

    /// <summary>Only looking must not leave a new, empty store behind.</summary>
    public static JobStore? OpenIfThere(string folder) => RunStore.OpenIfThere(folder) is { } runs ? new JobStore(runs) : null;

    public void InTransaction(Action statements) => _database.InTransaction(statements);

    public T InTransaction<T>(Func<T> statements)
    {
        T result = default!;
        _database.InTransaction(() => result = statements());
        return result;
    }

    /// <summary>It replaces the job of a recording whose file was removed, and whose id has now come round again.</summary>
    /// <param name="owner">The name of the engine's <see cref="EngineLock"/>.</param>
    public void Add(Job job, string? owner) => _database.Execute(
        "REPLACE INTO jobs (id, request, origin, series, repeat, due, state, reason, inherits_rig, owner) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)",
        job.Id, Write(job.Order), job.Origin.Word(), job.Series, job.Repeat, StoredTime.Text(job.Due), job.State.Word(), job.Reason, job.InheritsRig, owner);

    /// <summary>Takes over the state of a recording from an older file. One that was made from the terminal had no job, and gets one.</summary>
    public void Import(string id, MonitorPlan plan, DateTimeOffset created, StoredState state) => _database.Execute(
        """
        INSERT INTO jobs (id, request, origin, series, repeat, due, state, reason, started, ended, closed) VALUES ($1, $2, 'terminal', $1, 1, $3, $4, $5, $6, $7, $8)
        ON CONFLICT (id) DO UPDATE SET state = $4, reason = $5, ended = $7
        """,
        id, Write(new JobOrder { Monitor = plan }), StoredTime.Text(created), state.State.Word(), state.Reason, StoredTime.Text(state.Started),
        StoredTime.Text(state.Ended), state.State.HasEnded());

    public Job? Find(string id) => _database.Query($"{SelectJobs} WHERE id = $1", Read, id).SingleOrDefault();

    public StoredState StateOf(string id) =>
        _database.Query($"SELECT {StoredState.Columns} FROM jobs WHERE id = $1", row => StoredState.Read(row, 0, Folder), id).SingleOrDefault()
        ?? StoredState.WithoutJob;

    /// <summary>The service's jobs that are still to be done, in their order.</summary>
    public List<Job> Queue() => _database.Query($"{SelectJobs} WHERE {InQueue} ORDER BY number", Read);

    /// <summary>The jobs that wait for one engine, in their order.</summary>
    public List<Job> QueuedFor(string owner) => _database.Query($"{SelectJobs} WHERE NOT closed AND state = 'queued' AND owner = $1 ORDER BY number", Read, owner);

    public int CountQueued() => _database.Query($"SELECT count(*) FROM jobs WHERE {InQueue}", row => row.GetInt32(0))[0];

    public bool HasRepeatAfter(Job job) => _database.Query("SELECT 1 FROM jobs WHERE series = $1 AND repeat > $2 LIMIT 1", _ => true, job.Series, job.Repeat).Count > 0;

    /// <summary>Gives a job to an engine.</summary>
    /// <param name="started">Kept only if the job has not had the rig before.</param>
    public void Assign(string id, RunState state, string owner, DateTimeOffset? started) => _database.Execute(
        "UPDATE jobs SET state = $2, owner = $3, started = coalesce(started, $4), reason = NULL, ended = NULL, closed = 0, inherits_rig = 0 WHERE id = $1",
        id, state.Word(), owner, StoredTime.Text(started));

    public void SetState(string id, RunState state, string? reason, DateTimeOffset now) => _database.Execute(
        "UPDATE jobs SET state = $2, reason = $3, ended = $4, closed = $5, inherits_rig = 0 WHERE id = $1",
        id, state.Word(), reason, state.HasEnded() ? StoredTime.Text(now) : null, state.HasEnded());

    public void Close(string id) => _database.Execute("UPDATE jobs SET closed = 1 WHERE id = $1", id);

    public void Dispose()
    {
        if (_recordings.IsValueCreated)
        {
            Recordings.Dispose();
        }

        Runs.Dispose();
    }

    private static string Write(JobOrder order) => JsonSerializer.Serialize(order, StoredJson.ByReflection);

    private Job Read(SqliteDataReader row)
    {
        var order = JsonSerializer.Deserialize<JobOrder>(row.GetString(1), StoredJson.ByReflection)!;
        var origin = Enum.Parse<JobOrigin>(row.GetString(2), ignoreCase: true);
        var state = StoredState.Read(row, first: 7, Folder);
        return new(row.GetString(0), order, origin, row.GetString(3), row.GetInt32(4), row.Time(5), state.State)
        {
            InheritsRig = row.GetBoolean(6),
            Started = state.Started,
            Reason = state.Reason,
        };
    }
}
