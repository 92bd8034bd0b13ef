using LensScanner.Acquisition.Engine;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Storage;

/// <summary>How far a job has come. The table <c>jobs</c> is the one place that holds it, for runs and recordings alike.</summary>
internal sealed record StoredState(RunState State, string? Reason, DateTimeOffset? Started, DateTimeOffset? Ended)
{
    public const string Columns = "jobs.state, jobs.reason, jobs.started, jobs.ended, jobs.origin, jobs.owner";

    public static StoredState WithoutJob { get; } = new(RunState.Failed, $"Its job is not in {RunStore.FileName}, so how it ended is not known.", null, null);

    /// <summary>A killed process leaves its job stored as running. This gives what that job truly is.</summary>
    /// <param name="first">Where <see cref="Columns"/> begin in the row.</param>
    public static StoredState Read(SqliteDataReader row, int first, string dataFolder)
    {
        if (row[first] is not string name)
        {
            return WithoutJob;
        }

        var stored = new StoredState(Enum.Parse<RunState>(name, ignoreCase: true), row[first + 1] as string, row.TimeOrNull(first + 2), row.TimeOrNull(first + 3));
        var origin = Enum.Parse<JobOrigin>(row.GetString(first + 4), ignoreCase: true);
        var needsEngine = stored.State == RunState.Running || (stored.State == RunState.Queued && origin == JobOrigin.Terminal);
        if (!needsEngine || (row[first + 5] is string owner && EngineLock.IsHeld(dataFolder, owner)))
        {
            return stored;
        }

        return origin == JobOrigin.Queue
            ? stored with { State = RunState.Queued, Reason = "Its process was killed or lost power. It continues when the service is next started." }
            : stored with { State = RunState.Paused, Reason = "Its process was killed or lost power. Its measurements are kept." };
    }
}
