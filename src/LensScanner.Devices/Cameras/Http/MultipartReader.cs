using System.Globalization;
using System.Text;

namespace LensScanner.Devices.Cameras.Http;

/// <summary>A picture as it came over HTTP.</summary>
/// <param name="Timestamp">The header X-Timestamp, in seconds, which many streaming servers send.</param>
internal sealed record ServedPicture(byte[] Bytes, double? Timestamp)
{
    public const string TimestampHeader = "X-Timestamp";

    /// <summary>More than a BMP of 20 million pixels.</summary>
    public const int MostBytes = 64 << 20;

    public static double? ParseTimestamp(string? text) => double.TryParse(text, CultureInfo.InvariantCulture, out var seconds) ? seconds : null;
}

/// <summary>
/// Reads the parts of a multipart/x-mixed-replace stream. Cameras are loose with RFC 2046: the boundary may be declared with its
/// two dashes or without, a part may have no length, and lines may end in a bare line feed.
/// </summary>
internal sealed class MultipartReader(Stream stream, string boundary)
{
    private const int MostHeaderBytes = 16 << 10;

    private readonly byte[] _boundary = Encoding.ASCII.GetBytes(boundary.Trim('"').TrimStart('-'));
    private byte[] _buffer = new byte[256 << 10];
    private int _start;
    private int _end;

    private Span<byte> Unread => _buffer.AsSpan(_start, _end - _start);

    /// <exception cref="IOException">The stream has ended.</exception>
    /// <exception cref="InvalidDataException">It holds no parts.</exception>
    public async Task<ServedPicture> ReadAsync(CancellationToken cancellation)
    {
        // Finding may move the unread bytes, so it comes before the start is read.
        var skipped = await FindAsync(_boundary, ServedPicture.MostBytes, cancellation);
        _start += skipped;
        await ReadLineAsync(cancellation);

        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        while (await ReadLineAsync(cancellation) is { Length: > 0 } line)
        {
            if (line.Split(':', 2) is [var name, var value])
            {
                headers[name.Trim()] = value.Trim();
            }
        }

        // Without a length the part runs to the next boundary. The line end and dashes before that do a picture no harm.
        var length = int.TryParse(headers.GetValueOrDefault("Content-Length"), NumberStyles.None, CultureInfo.InvariantCulture, out var stated)
            ? stated
            : await FindAsync([(byte)'-', .. _boundary], ServedPicture.MostBytes, cancellation);
        while (Unread.Length < length)
        {
            await FillAsync(length <= ServedPicture.MostBytes ? length : 0, cancellation);
        }

        var bytes = Unread[..length].ToArray();
        _start += length;
        return new(bytes, ServedPicture.ParseTimestamp(headers.GetValueOrDefault(ServedPicture.TimestampHeader)));
    }

    private async Task<string> ReadLineAsync(CancellationToken cancellation)
    {
        var length = await FindAsync([(byte)'\n'], MostHeaderBytes, cancellation);
        var line = Encoding.Latin1.GetString(Unread[..length]).Trim();
        _start += length + 1;
        return line;
    }

    /// <summary>How many unread bytes come before a pattern.</summary>
    private async Task<int> FindAsync(byte[] pattern, int limit, CancellationToken cancellation)
    {
        for (var searched = 0; ; await FillAsync(limit, cancellation))
        {
            if (Unread[searched..].IndexOf(pattern) is var found and >= 0)
            {
                return searched + found;
            }

            searched = Math.Max(0, Unread.Length - pattern.Length + 1);
        }
    }

    private async Task FillAsync(int limit, CancellationToken cancellation)
    {
        var unread = Unread.Length;
        if (unread >= limit)
        {
            throw new InvalidDataException($"a part of its stream is longer than {ServedPicture.MostBytes >> 20} MB, or has no boundary");
        }

        if (_end == _buffer.Length)
        {
            var room = unread > _buffer.Length / 2 ? new byte[2 * _buffer.Length] : _buffer;
            Unread.CopyTo(room);
            _buffer = room;
            _start = 0;
            _end = unread;
        }

        var count = await stream.ReadAsync(_buffer.AsMemory(_end), cancellation);
        _end += count > 0 ? count : throw new IOException("its stream ended");
    }
}
