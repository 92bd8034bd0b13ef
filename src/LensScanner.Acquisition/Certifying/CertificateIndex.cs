using System.Text.Json;

namespace LensScanner.Acquisition.Certifying;

/// <summary>Which certificate is the newest, and which replaces which. One that fails its checksums still counts, as it was issued.</summary>
internal sealed class CertificateIndex
{
    private readonly List<Entry> _entries;

    /// <param name="records">Each number with the path of its JSON record.</param>
    public CertificateIndex(IEnumerable<(string Number, string Path)> records) =>
        _entries = [.. records.Select(record => Read(record.Path) with { Number = record.Number }).OrderBy(entry => entry.Issued)];

    public string? Newest => _entries.LastOrDefault()?.Number;

    /// <summary>Release 0.1.0 let a certificate be replaced more than once. The last of them counts.</summary>
    public string? SuccessorOf(string number) => _entries.FindLast(entry => entry.Replaces == number)?.Number;

    private static Entry Read(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            return JsonSerializer.Deserialize<Entry>(file, JsonSerializerOptions.Web) ?? new();
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException or DirectoryNotFoundException)
        {
            return new();
        }
    }

    private sealed record Entry(string Number = "", DateTimeOffset Issued = default, string? Replaces = null);
}
