using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>Reads a user's file whole, and turns each way in which that fails into a sentence.</summary>
internal static class InputFile
{
    private const string StandardInput = "-";

    /// <summary>What messages call the file.</summary>
    public static string NameOf(string path) => path == StandardInput ? "standard input" : Path.GetFileName(path);

    /// <param name="path">A file, or "-" for standard input.</param>
    public static Memory<byte> Read(string path, int maxBytes)
    {
        try
        {
            // A spreadsheet that has the file open holds it for writing.
            using var stream = path == StandardInput
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return Read(stream, NameOf(path), maxBytes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException($"There is no file '{path}'.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"'{path}' cannot be read: {error.Message}", error);
        }
    }

    public static Memory<byte> Read(Stream stream, string source, int maxBytes)
    {
        var expected = stream.CanSeek ? stream.Length - stream.Position : 0;
        var buffer = Array.Empty<byte>();
        var length = 0;
        while (expected <= maxBytes && length <= maxBytes)
        {
            if (length == buffer.Length)
            {
                Array.Resize(ref buffer, (int)Math.Min(maxBytes + 1L, Math.Max(expected + 1, 2L * length + 4096)));
            }

            var count = stream.Read(buffer.AsSpan(length));
            if (count == 0)
            {
                return buffer.AsMemory(0, length);
            }

            length += count;
        }

        throw new BadInputException($"{source} is larger than the limit of {maxBytes >> 20} MB.");
    }
}
