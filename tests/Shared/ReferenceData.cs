namespace LensScanner.Testing;

/// <summary>Public data with known answers, kept outside the project.</summary>
internal static class ReferenceData
{
    private const string Variable = "LENSSCANNER_REFERENCE";

    /// <summary>The path of a reference file. Skips the calling test where the data is not installed.</summary>
    public static string PathOf(string relativePath)
    {
        var root = Environment.GetEnvironmentVariable(Variable);
        Assert.SkipUnless(Directory.Exists(root), $"Set {Variable} to the folder of reference data to run this test.");
        return Path.Combine(root, relativePath);
    }

    /// <summary>The rows of a plain comma-separated reference file, each by column name.</summary>
    public static List<Dictionary<string, string>> Rows(string relativePath)
    {
        var lines = File.ReadAllLines(PathOf(relativePath)).Where(line => line.Length > 0).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary(pair => pair.First, pair => pair.Second))];
    }
}
