using LensScanner.Metrology;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Storage;

/// <summary>The store could not be read or written, as when the disk is full. What it held before is unharmed.</summary>
internal sealed class StorageException(string message, Exception cause) : IOException(message, cause);

/// <summary>
/// One SQLite file in WAL mode, which syncs every commit to the disk. It may be used from any thread. Values go into
/// statements only as the parameters $1, $2, …
/// </summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _prepared = [];
    private readonly Lock _gate = new();
    private readonly string _path;

    /// <param name="migrations">
    /// Script n takes the schema from version n to n + 1. A released script never changes: a change is a new one at the end.
    /// </param>
    /// <param name="beforeMigration">Told the version that a script is about to leave, for what SQL alone cannot carry over.</param>
    public Database(string path, IReadOnlyList<string> migrations, Action<Database, int>? beforeMigration = null)
    {
        _path = Path.GetFullPath(path);
        Directory.CreateDirectory(Path.GetDirectoryName(_path)!);
        _connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = _path, Pooling = false, ForeignKeys = true }.ToString());
        try
        {
            Guarded(_connection.Open);
            _connection.CreateFunction<string?, string?>("fold", Fold, isDeterministic: true);
            Migrate(migrations, beforeMigration);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private long Version => Query("PRAGMA user_version", row => row.GetInt64(0))[0];

    /// <summary>Text as a search compares it, which statements have as <c>fold()</c>. SQLite's own <c>upper()</c> knows only ASCII.</summary>
    public static string? Fold(string? text) => text?.ToUpperInvariant();

    /// <returns>The number of rows changed.</returns>
    public int Execute(string sql, params object?[] values) => Guarded(() => Command(sql, values).ExecuteNonQuery());

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) => Guarded(() =>
    {
        using var reader = Command(sql, values).ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    });

    /// <summary>Makes several statements one: all of them are stored, or none.</summary>
    public void InTransaction(Action statements) => Guarded(() =>
    {
        Execute("BEGIN IMMEDIATE");
        try
        {
            statements();
            Execute("COMMIT");
        }
        catch when (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
        {
            Execute("ROLLBACK");
            throw;
        }
    });

    public void Dispose()
    {
        lock (_gate)
        {
            foreach (var command in _prepared.Values)
            {
                command.Dispose();
            }

            _connection.Dispose();
        }
    }

    private void Migrate(IReadOnlyList<string> migrations, Action<Database, int>? beforeMigration)
    {
        if (Version > migrations.Count)
        {
            throw new BadInputException(Invariant($"{_path} has schema version {Version}, and this LensScanner reads up to {migrations.Count}; update it."));
        }

        Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
        if (Version < migrations.Count)
        {
            // The version is read again inside, as another process may have got there first.
            InTransaction(() =>
            {
                for (var version = (int)Version; version < migrations.Count; version++)
                {
                    beforeMigration?.Invoke(this, version);
                    Execute(Invariant($"{migrations[version]}; PRAGMA user_version = {version + 1}"));
                }
            });
        }
    }

    private SqliteCommand Command(string sql, object?[] values)
    {
        if (!_prepared.TryGetValue(sql, out var command))
        {
            command = _prepared[sql] = new SqliteCommand(sql, _connection);
            command.Parameters.AddRange(values.Select((_, index) => new SqliteParameter(Invariant($"${index + 1}"), null)));
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = values[i] is null or double.NaN ? DBNull.Value : values[i];
        }

        return command;
    }

    private void Guarded(Action work) => Guarded(() =>
    {
        work();
        return 0;
    });

    private T Guarded<T>(Func<T> work)
    {
        lock (_gate)
        {
            try
            {
                return work();
            }
            catch (SqliteException error)
            {
                var cause = error.SqliteErrorCode switch
                {
                    SQLitePCL.raw.SQLITE_FULL => "the disk is full",
                    SQLitePCL.raw.SQLITE_NOTADB or SQLitePCL.raw.SQLITE_CORRUPT => "it is damaged, or is not a LensScanner store",
                    SQLitePCL.raw.SQLITE_CANTOPEN or SQLitePCL.raw.SQLITE_READONLY => "there is no permission to write there",
                    _ => error.Message.TrimEnd('.'),
                };
                throw new StorageException($"{_path} cannot be used: {cause}.", error);
            }
        }
    }
}
