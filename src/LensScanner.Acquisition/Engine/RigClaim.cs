using System.Security.Cryptography;
using System.Text;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Engine;

/// <summary>The sole use of a rig. It rests on file locks, which the system ends with the process, however that ends.</summary>
internal sealed class RigClaim : IDisposable
{
    private const UnixFileMode AllMayRead = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;

    private const UnixFileMode AllMayEnter = AllMayRead | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite
        | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private const string OtherFolder = ", or give another --data folder";

    private readonly List<FileStream> _locks = [];

    /// <summary>Claims each real port for the whole machine. A rig that has none is claimed only within its data folder.</summary>
    /// <exception cref="RigFaultException">Another process has the rig, and the message says which.</exception>
    public static RigClaim Take(RigSettings rig, string dataFolder, TimeProvider clock)
    {
        var ports = rig.Devices.Select(device => device.Settings).Where(device => !device.IsSimulated)
            .DistinctBy(device => device.ClaimIdentity()).OrderBy(device => device.ClaimIdentity());
        var wanted = ports.Select(device => (Path.Combine(MachineFolder(), FileName(device.ClaimIdentity())), $"The rig on {device.Port}", "")).ToList();
        return Take(wanted.Count > 0 ? wanted : [(Path.Combine(dataFolder, "simulated-rig"), "The simulated rig", OtherFolder)], clock);
    }

    /// <summary>Claims a data folder's queue, which two engines must not both work on, even with different rigs.</summary>
    /// <param name="otherwise">What else the user could do, as the end of a sentence.</param>
    public static RigClaim TakeQueue(string dataFolder, TimeProvider clock, string otherwise = OtherFolder) =>
        Take([(Path.Combine(dataFolder, "queue"), $"The queue in {dataFolder}", otherwise)], clock);

    public void Dispose() => _locks.ForEach(held => held.Dispose());

    private static RigClaim Take(List<(string Path, string Subject, string Otherwise)> wanted, TimeProvider clock)
    {
        var claim = new RigClaim();
        try
        {
            foreach (var (path, subject, otherwise) in wanted)
            {
                claim._locks.Add(TryLock($"{path}.lock")
                    ?? throw new RigFaultException($"{subject} is in use by {ReadOwner($"{path}.owner")}; stop that first{otherwise}."));
                WriteOwner($"{path}.owner", clock);
            }

            return claim;
        }
        catch
        {
            claim.Dispose();
            throw;
        }
    }

    /// <summary>It is opened only for reading, so that a file which another user left behind serves as well.</summary>
    private static FileStream? TryLock(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            return File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None) : CreateForAll(path);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    private static FileStream CreateForAll(string path)
    {
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None);
        if (!OperatingSystem.IsWindows())
        {
            try
            {
                File.SetUnixFileMode(file.SafeFileHandle, AllMayRead);
            }
            catch (UnauthorizedAccessException)
            {
                // A memory stick's file system has no modes to set.
            }
        }

        return file;
    }

    private static void WriteOwner(string path, TimeProvider clock)
    {
        var command = string.Join(' ', Environment.GetCommandLineArgs().Skip(1).Prepend("lensscanner"));
        var shortened = command[..Math.Min(command.Length, 200)];
        var owner = Invariant($"process {Environment.ProcessId} (`{shortened}`) since {clock.GetUtcNow():yyyy-MM-dd HH:mm:ss} UTC");
        try
        {
            File.Delete(path);
            using var file = CreateForAll(path);
            file.Write(Encoding.UTF8.GetBytes(owner));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The lock is what counts, and it holds on a full disk too.
        }
    }

    private static string ReadOwner(string path)
    {
        try
        {
            return new FileInfo(path) is { Length: > 0 and < 2000, LinkTarget: null } ? File.ReadAllText(path) : "another process";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "another process";
        }
    }

    /// <summary>The same for every user, and not the temporary folder, of which a service may have its own.</summary>
    private static string MachineFolder()
    {
        var root = OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData)
            : Directory.Exists("/run/lock") && new DirectoryInfo("/run/lock").UnixFileMode.HasFlag(UnixFileMode.OtherWrite) ? "/run/lock"
            : "/tmp";
        var folder = new DirectoryInfo(Path.Combine(root, "lensscanner-locks"));
        if (!folder.Exists)
        {
            folder.Create();
            if (!OperatingSystem.IsWindows())
            {
                folder.UnixFileMode = AllMayEnter;
            }
        }

        return folder.FullName;
    }

    private static string FileName(string identity) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)), 0, 10);
}
