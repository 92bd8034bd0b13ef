namespace LensScanner.Acquisition.Storage;

/// <summary>
/// Shows that an engine is alive. It is a file lock, which the system ends with the process however that dies, so any reader can tell
/// a job that is running from one whose process was killed.
/// </summary>
internal sealed class EngineLock : IDisposable
{
    private const string FolderName = "engines";

    /// <summary>A younger file may be that of an engine which has not locked it yet.</summary>
    private static readonly TimeSpan LeastAgeToRemove = TimeSpan.FromMinutes(1);

    private readonly FileStream _file;

    public EngineLock(string dataFolder)
    {
        var folder = Directory.CreateDirectory(Path.Combine(dataFolder, FolderName));
        _file = new FileStream(PathOf(dataFolder, Name), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        var old = File.GetLastWriteTimeUtc(_file.SafeFileHandle) - LeastAgeToRemove;
        foreach (var left in folder.EnumerateFiles().Where(file => file.LastWriteTimeUtc < old && !IsHeld(dataFolder, file.Name)))
        {
            left.Delete();
        }
    }

    public string Name { get; } = Guid.NewGuid().ToString("N");

    public static bool IsHeld(string dataFolder, string name)
    {
        try
        {
            File.OpenHandle(PathOf(dataFolder, name), FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }

    public void Dispose() => _file.Dispose();

    private static string PathOf(string dataFolder, string name) => Path.Combine(dataFolder, FolderName, name);
}
