using System.Text.Json;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology.LensPower;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Jobs;

/// <summary>
/// A data folder's jobs, with the runs and recordings that they make. The jobs are in the runs' file, so that a run and its job are
/// stored together or not at all.
/// </summary>
internal sealed class JobStore : IDisposable
{
    private const string SelectJobs =
        "SELECT id, request, series, repeat, due, started, verdict, runs.state, runs.reason FROM jobs LEFT JOIN runs USING (id)";

    private readonly Database _database;

    public JobStore(string dataFolder)
    {
        Runs = new RunStore(dataFolder);
        try
        {
            (_database, Recordings) = (Runs.Database, new MonitorStore(dataFolder));
        }
        catch
        {
            Runs.Dispose();
            throw;
        }
    }

    public RunStore Runs { get; }

    public MonitorStore Recordings { get; }

    public Hold? Hold
    {
        get => _database.Query("SELECT since, reason, job FROM hold", row => new Hold(row.Time(0), row.GetString(1), row[2] as string))
            .SingleOrDefault();
        set => _ = value is null
            ? _database.Execute("DELETE FROM hold")
            : _database.Execute("REPLACE INTO hold VALUES (1, $1, $2, $3)", StoredTime.Text(value.Since), value.Reason, value.JobId);
    }

    public void InTransaction(Action statements) => _database.InTransaction(statements);

    public void Add(Job job) => _database.Execute(
        "INSERT INTO jobs (id, request, series, repeat, due) VALUES ($1, $2, $3, $4, $5)",
        job.Id, JsonSerializer.Serialize(job.Order, StoredJson.ByReflection), job.Series, job.Repeat, StoredTime.Text(job.Due));

    /// <summary>Null for a run that was made from the terminal, which is no job of the queue.</summary>
    public Job? Find(string id) => _database.Query($"{SelectJobs} WHERE id = $1", Read, id).SingleOrDefault();

    /// <summary>In the queue's order. One that has just ended is among them until it is closed.</summary>
    public List<Job> Open() => _database.Query($"{SelectJobs} WHERE NOT closed ORDER BY jobs.number", Read);

    /// <summary>The settings of the rig that a job was queued for, as the text of a rig file.</summary>
    public string RigOf(Job job) => job.Order.Scan is null ? Recordings.Get(job.Id).RigJson : Runs.Get(job.Id).RigJson;

    public int CountOpen() => _database.Query("SELECT count(*) FROM jobs WHERE NOT closed", row => row.GetInt32(0))[0];

    public void MarkStarted(string id, DateTimeOffset now) =>
        _database.Execute("UPDATE jobs SET started = $2 WHERE id = $1 AND started IS NULL", id, StoredTime.Text(now));

    public void SetState(string id, RunState state, string? reason, DateTimeOffset now)
    {
        DateTimeOffset? ended = state.HasEnded() ? now : null;
        if (Runs.Find(id) is { } run)
        {
            Runs.Update(run with { State = state, Reason = reason, Ended = ended });
        }
        else if (Recordings.Find(id) is { } recording)
        {
            Recordings.Update(recording with { State = state, Reason = reason, Ended = ended });
        }
    }

    public void SetVerdict(string id, Verdict verdict) => _database.Execute("UPDATE jobs SET verdict = $2 WHERE id = $1", id, verdict.ToString());

    public void Close(string id) => _database.Execute("UPDATE jobs SET closed = 1 WHERE id = $1", id);

    public void Dispose()
    {
        Recordings.Dispose();
        Runs.Dispose();
    }

    private Job Read(SqliteDataReader row)
    {
        var id = row.GetString(0);
        var (state, reason) = row[7] is string name ? (Enum.Parse<RunState>(name, ignoreCase: true), row[8] as string)
            : Recordings.Find(id) is { } recording ? (recording.State, recording.Reason)
            : (RunState.Cancelled, $"Its recording is no longer in {MonitorStore.FileName}.");
        var order = JsonSerializer.Deserialize<JobOrder>(row.GetString(1), StoredJson.ByReflection)!;
        return new(id, order, row.GetString(2), row.GetInt32(3), row.Time(4), state)
        {
            Started = row.TimeOrNull(5),
            Verdict = row[6] is string verdict ? Enum.Parse<Verdict>(verdict) : null,
            Reason = reason,
        };
    }
}
