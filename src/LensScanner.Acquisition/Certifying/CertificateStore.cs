using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LensScanner.Acquisition.Engine;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Certifying;

/// <summary>
/// Issued certificates, each in a folder named by its number. Its checksums lie beside the folder, as sha256sum
/// writes them, so that the loss of either is seen and the number is not used again.
/// </summary>
internal sealed partial class CertificateStore(string dataFolder)
{
    public const string SimulatedPrefix = "SIM-";
    public const string PageName = "certificate.html";
    public const string XmlName = "certificate.xml";
    private const string JsonName = "certificate.json";
    private const string ChecksumSuffix = ".sha256";

    /// <summary>Storing a certificate takes a moment, so whoever holds the lock for this many pauses is stuck.</summary>
    private const int MostPauses = 600;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    private readonly string _root = Path.Combine(dataFolder, "certificates");

    /// <summary>Oldest first within each series.</summary>
    public IReadOnlyList<string> Numbers() => !Directory.Exists(_root) ? [] :
    [
        .. Directory.EnumerateFileSystemEntries(_root).Select(path => Path.GetFileNameWithoutExtension(path))
            .Where(name => NumberForm().IsMatch(name)).Distinct().Order(StringComparer.Ordinal),
    ];

    public CertificateIndex Index() => new(Numbers().Select(number => (number, Path.Combine(_root, number, JsonName))));

    /// <exception cref="ConflictException">It has been replaced.</exception>
    public void RequireUnreplaced(string number)
    {
        if (Index().SuccessorOf(number) is { } successor)
        {
            throw new ConflictException($"Certificate {number} has already been replaced by {successor}; correct that one instead.");
        }
    }

    /// <summary>Stores a certificate under the next number of its series. Simulated ones have a series of their own.</summary>
    /// <param name="render">Draws the certificate with a number. Called again if another process takes that number first.</param>
    /// <param name="replaces">A certificate that nothing else may have replaced, nor may replace meanwhile.</param>
    public IssuedCertificate Add(int year, bool isSimulated, Func<string, CertificateFiles> render, string? replaces = null)
    {
        using var turn = replaces is null ? null : AwaitTurnToReplace();
        if (replaces is not null)
        {
            RequireUnreplaced(replaces);
        }

        var series = Invariant($"{(isSimulated ? SimulatedPrefix : "")}{year}-");
        while (true)
        {
            var last = Numbers().Where(number => number.StartsWith(series, StringComparison.Ordinal))
                .Select(number => int.Parse(number.AsSpan(series.Length), CultureInfo.InvariantCulture)).DefaultIfEmpty().Max();
            var next = Invariant($"{series}{last + 1:D4}");
            if (TryStore(next, render(next)))
            {
                return Read(next);
            }
        }
    }

    /// <exception cref="BadInputException">There is no such certificate, it has changed, or it is of a newer version.</exception>
    public IssuedCertificate Read(string number)
    {
        number = number.Trim().ToUpperInvariant();
        var folder = Path.Combine(_root, number);
        if (!NumberForm().IsMatch(number) || !(Directory.Exists(folder) || File.Exists(folder + ChecksumSuffix)))
        {
            throw new BadInputException($"There is no certificate '{number}' in {_root}.");
        }

        var checksums = File.Exists(folder + ChecksumSuffix) ? File.ReadAllLines(folder + ChecksumSuffix) : throw Damaged("its checksums are missing");
        var json = Verified(JsonName);
        return VersionOf(json) switch
        {
            null => throw Damaged($"{JsonName} has no version"),
            > CertificateAnswer.CurrentVersion and var newer => throw new BadInputException(Invariant(
                $"Certificate {number} is of version {newer}, and this LensScanner reads up to {CertificateAnswer.CurrentVersion}; update it.")),
            _ => new(number, folder, new(Verified(PageName), Verified(XmlName), json)),
        };

        string Verified(string name)
        {
            var path = Path.Combine(folder, name);
            var bytes = File.Exists(path) ? File.ReadAllBytes(path) : throw Damaged($"{name} is missing");
            return checksums.Contains(ChecksumLine(number, name, bytes))
                ? Encoding.UTF8.GetString(bytes)
                : throw Damaged($"{name} has changed since it was issued");
        }

        BadInputException Damaged(string cause) => new($"Certificate {number} cannot be trusted: {cause}.");
    }

    private static int? VersionOf(string json)
    {
        try
        {
            return JsonNode.Parse(json) is JsonObject record && record["version"] is JsonValue value && value.TryGetValue(out int version) ? version : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string ChecksumLine(string number, string name, byte[] bytes) =>
        $"{Convert.ToHexStringLower(SHA256.HashData(bytes))}  {number}/{name}";

    private static void WriteOnce(string path, byte[] bytes)
    {
        using var file = new FileStream(path, FileMode.CreateNew);
        file.Write(bytes);
        file.Flush(flushToDisk: true);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) & ~(UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite));
        }
    }

    [GeneratedRegex("^(" + SimulatedPrefix + @")?[0-9]{4}-[0-9]{4,8}\z")]
    private static partial Regex NumberForm();

    /// <summary>One process at a time holds the file open. The system frees it when a process ends, however that ends.</summary>
    private FileStream AwaitTurnToReplace()
    {
        var path = Path.Combine(_root, "corrections.lock");
        for (var pauses = 0; ; pauses++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException) when (pauses < MostPauses && File.Exists(path))
            {
                Thread.Sleep(Pause);
            }
        }
    }

    /// <summary>Renaming a finished draft claims the number: only one of two processes can do it, and a crash leaves no half certificate.</summary>
    private bool TryStore(string number, CertificateFiles files)
    {
        var draft = Path.Combine(_root, $"draft-{Guid.NewGuid():N}");
        var folder = Path.Combine(_root, number);
        Directory.CreateDirectory(draft);
        try
        {
            var checksums = new StringBuilder();
            foreach (var (name, text) in new[] { (PageName, files.Html), (XmlName, files.Xml), (JsonName, files.Json) })
            {
                var bytes = Encoding.UTF8.GetBytes(text);
                WriteOnce(Path.Combine(draft, name), bytes);
                checksums.Append(ChecksumLine(number, name, bytes)).Append('\n');
            }

            WriteOnce(draft + ChecksumSuffix, Encoding.UTF8.GetBytes(checksums.ToString()));
            Directory.Move(draft, folder);
        }
        catch (IOException)
        {
            Directory.Delete(draft, recursive: true);
            File.Delete(draft + ChecksumSuffix);
            if (Directory.Exists(folder))
            {
                return false;
            }

            throw;
        }

        File.Move(draft + ChecksumSuffix, folder + ChecksumSuffix);
        return true;
    }
}
