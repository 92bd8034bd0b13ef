using LensScanner.Acquisition.Certifying;
using LensScanner.Metrology;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Storage;

/// <summary>A copy of a data folder as it was at one moment, made while it is in use. The copy is itself a data folder.</summary>
internal static class Backup
{
    /// <summary>A try is spoilt only if a recording or a certificate is added in the middle of it.</summary>
    private const int MostTries = 5;

    /// <summary>What can be made again, or belongs to a running process.</summary>
    private static readonly string[] LeftOut = ["engines", "logs", "reports"];

    /// <param name="target">A folder that is not there yet. It appears whole or not at all.</param>
    public static BackupAnswer Make(string dataFolder, string target)
    {
        target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(target));
        Check(dataFolder, target);
        var draft = $"{target}.{Environment.ProcessId}.part";
        try
        {
            for (var tries = 0; tries < MostTries; tries++)
            {
                if (TryCopy(dataFolder, draft) is { } contents)
                {
                    Directory.Move(draft, target);
                    return contents with { Folder = target };
                }

                Directory.Delete(draft, recursive: true);
            }

            throw new BadInputException("Recordings or certificates kept being added while the backup was made; try again in a moment.");
        }
        catch (SqliteException error)
        {
            throw new StorageException($"The backup cannot be made: {error.Message.TrimEnd('.')}.", error);
        }
        finally
        {
            if (Directory.Exists(draft))
            {
                Directory.Delete(draft, recursive: true);
            }
        }
    }

    private static void Check(string dataFolder, string target)
    {
        if (!Directory.Exists(dataFolder))
        {
            throw new BadInputException($"There is no data folder {dataFolder}; see --data.");
        }

        if (Path.Exists(target))
        {
            throw new BadInputException($"{target} already exists, and a backup never replaces anything; name a new folder.");
        }

        if (target.StartsWith(Path.TrimEndingDirectorySeparator(Path.GetFullPath(dataFolder)) + Path.DirectorySeparatorChar, StringComparison.Ordinal))
        {
            throw new BadInputException($"{target} is inside the data folder, and would be lost with it; name a folder elsewhere.");
        }
    }

    /// <summary>Each database is copied as one snapshot. Recordings and certificates refer to runs.db, so the copy holds only if none was added meanwhile.</summary>
    private static BackupAnswer? TryCopy(string dataFolder, string draft)
    {
        var before = Contents(dataFolder);
        CopyFolder(new DirectoryInfo(dataFolder), draft, LeftOut);
        var after = Contents(dataFolder);
        return (before.Recordings, before.Certificates) == (after.Recordings, after.Certificates) ? Contents(draft) : null;
    }

    private static void CopyFolder(DirectoryInfo source, string target, string[] leftOut)
    {
        Directory.CreateDirectory(target);

        // The jobs come first, so that a recording which they call complete has all its samples in the copy.
        foreach (var file in source.EnumerateFiles().OrderBy(file => file.Name != RunStore.FileName))
        {
            if (file.Extension == ".db")
            {
                using var database = OpenToRead(file.FullName);
                using var copy = new SqliteCommand("VACUUM INTO $target", database);
                copy.Parameters.AddWithValue("$target", Path.Combine(target, file.Name));
                copy.ExecuteNonQuery();
            }
            else if (file.Extension is not (".db-wal" or ".db-shm" or ".lock" or ".owner" or ".part"))
            {
                file.CopyTo(Path.Combine(target, file.Name));
            }
        }

        foreach (var folder in source.EnumerateDirectories().Where(folder => !leftOut.Contains(folder.Name) && !folder.Name.StartsWith("draft-", StringComparison.Ordinal)))
        {
            CopyFolder(folder, Path.Combine(target, folder.Name), []);
        }
    }

    private static BackupAnswer Contents(string folder) => new(
        folder,
        Count(Path.Combine(folder, RunStore.FileName), "runs"),
        Count(Path.Combine(folder, Monitoring.MonitorStore.FileName), "recordings"),
        new CertificateStore(folder).Numbers().Count);

    private static int Count(string path, string table)
    {
        if (!File.Exists(path))
        {
            return 0;
        }

        using var database = OpenToRead(path);
        using var count = new SqliteCommand($"SELECT count(*) FROM {table}", database);
        return (int)(long)count.ExecuteScalar()!;
    }

    /// <summary>Not through <see cref="Database"/>, which would migrate what is only to be copied.</summary>
    private static SqliteConnection OpenToRead(string path)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, Mode = SqliteOpenMode.ReadWrite }.ToString());
        connection.Open();
        return connection;
    }
}
