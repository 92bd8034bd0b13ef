namespace LensScanner.Cli.Rigs;

/// <summary>
/// Where a simulator keeps the links to its ptys. It lies beside the rig file, so that a simulator which is started again has the same
/// ports, and a program that was using them finds them again.
/// </summary>
internal sealed class PortFolder : IDisposable
{
    private readonly FileStream? _claim;

    public PortFolder(string rigFile)
    {
        Path = $"{System.IO.Path.GetFullPath(rigFile)}.ports";
        try
        {
            Directory.CreateDirectory(Path);
            _claim = new(System.IO.Path.Combine(Path, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
            File.CreateSymbolicLink(System.IO.Path.Combine(Path, $"trial-{Guid.NewGuid():N}"), "lock").Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another simulator has that folder, or its file system has no links.
            Dispose();
            _claim = null;
            Path = Directory.CreateTempSubdirectory("lensscanner-").FullName;
        }
    }

    public string Path { get; }

    public void Dispose()
    {
        _claim?.Dispose();
        try
        {
            Directory.Delete(Path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What is still in it is someone else's.
        }
    }
}
