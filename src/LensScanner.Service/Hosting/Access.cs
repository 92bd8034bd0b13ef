using System.Net;
using System.Text.RegularExpressions;
using LensScanner.Metrology;

namespace LensScanner.Service.Hosting;

/// <summary>Where the service listens, and who may speak to it. It is no record, so that printing it cannot show the token.</summary>
internal sealed class Access
{
    public const string DefaultUrl = "http://127.0.0.1:5080";
    public const string TokenVariable = "LENSSCANNER_TOKEN";
    public const int ShortestToken = 16;

    /// <param name="urls">Separated by semicolons.</param>
    /// <param name="hosts">Further names by which the service is reached.</param>
    /// <exception cref="BadInputException">The service would be open to the network without a token.</exception>
    public Access(string urls, string? token = null, IEnumerable<string>? hosts = null)
    {
        var addresses = urls.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty(urls).Select(Parse).ToList();
        if (token is not null && (token.Length is < ShortestToken or > 1000 || token.Any(letter => letter is <= ' ' or > '~')))
        {
            throw new BadInputException(Invariant($"The token must have from {ShortestToken} to 1000 ASCII characters, and no spaces."));
        }

        var names = (hosts ?? []).ToList();
        if (token is null && (addresses.Find(address => !IsLoopback(address.Host))?.Authority ?? names.FirstOrDefault()) is { } open)
        {
            throw new BadInputException($"Others could reach the service at {open}, and it moves a machine and switches a laser; "
                + $"give it a token with --token-file or {TokenVariable}.");
        }

        // Kestrel binds "localhost" to two addresses, and so cannot choose a free port for it.
        Urls = addresses.ConvertAll(address =>
            Invariant($"http://{(address is { Host: "localhost", Port: 0 } ? "127.0.0.1" : address.Host)}:{address.Port}"));
        string[] own = token is null ? [] : [Environment.MachineName, $"{Environment.MachineName}.local", Dns.GetHostName()];
        Hosts = new HashSet<string>([.. own, .. names, .. addresses.Select(address => address.Host)], StringComparer.OrdinalIgnoreCase);
        Token = token;
    }

    public IReadOnlyList<string> Urls { get; }

    public string? Token { get; }

    public IReadOnlySet<string> Hosts { get; }

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    /// <summary>Kestrel's * and + stand for every address.</summary>
    private static Uri Parse(string url) =>
        Uri.TryCreate(Regex.Replace(url, "//[*+]:", "//[::]:"), UriKind.Absolute, out var uri)
        && uri is { Scheme: "http", PathAndQuery: "/", UserInfo: "" }
            ? uri
            : throw new BadInputException($"--urls is '{url}', but must be an address such as {DefaultUrl}; for HTTPS, put a reverse proxy in front.");
}
