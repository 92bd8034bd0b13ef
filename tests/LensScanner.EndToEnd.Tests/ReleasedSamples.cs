namespace LensScanner.EndToEnd.Tests;

/// <summary>Released/ holds simulated work as each release stored it, and never changes.</summary>
internal static class ReleasedSamples
{
    /// <summary>Opening a database migrates it, so tests work on a copy.</summary>
    public static ScratchFolder CopyOf(string release)
    {
        var folder = new ScratchFolder();
        var source = Checkout.PathOf($"tests/LensScanner.EndToEnd.Tests/Released/{release}");
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            var copy = folder.PathOf(Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return folder;
    }
}
