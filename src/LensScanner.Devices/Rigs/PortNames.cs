using static System.FormattableString;

namespace LensScanner.Devices.Rigs;

internal static class PortNames
{
    /// <summary>Linux follows no more symbolic links than this in one path.</summary>
    private const int MostLinks = 40;

    /// <summary>One name for a port, whichever link or spelling the rig file uses.</summary>
    public static string Canonical(string port)
    {
        if (Uri.TryCreate(port, UriKind.Absolute, out var uri) && uri.Scheme == "tcp")
        {
            return Invariant($"tcp {(uri.IsLoopback ? "localhost" : uri.DnsSafeHost)} {uri.Port}");
        }

        return OperatingSystem.IsWindows() ? port.ToUpperInvariant() : RealPath(port, MostLinks);
    }

    private static string RealPath(string path, int linksLeft)
    {
        var full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var folder = RealPath(parent, linksLeft);
        var file = new FileInfo(Path.Combine(folder, Path.GetFileName(full)));

        // A pty's number passes to another program when a simulator ends, so the link to it is its lasting name.
        return linksLeft > 0 && file.LinkTarget is { } target && !target.StartsWith("/dev/pts/", StringComparison.Ordinal)
            ? RealPath(Path.Combine(folder, target), linksLeft - 1)
            : file.FullName;
    }
}
