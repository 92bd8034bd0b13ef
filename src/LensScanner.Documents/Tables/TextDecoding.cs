using System.Text;
using System.Text.Unicode;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

internal static class TextDecoding
{
    /// <summary>The text as UTF-8, however it was saved. Text that is UTF-8 already is not copied.</summary>
    /// <param name="kind">What the file should be, for a refusal: "a table".</param>
    public static Memory<byte> ToUtf8(Memory<byte> bytes, string source, string kind)
    {
        var text = EncodingOf(bytes.Span) is { } encoding ? Encoding.UTF8.GetBytes(encoding.GetString(bytes.Span)) : bytes;
        while (text.Span.StartsWith("\uFEFF"u8))
        {
            text = text[3..];
        }

        // DOS programs end a file with Ctrl-Z.
        text = text[..text.Span.TrimEnd((byte)0x1A).Length];
        return text.Span.Contains((byte)0)
            ? throw new BadInputException($"{source} is not {kind}: it holds binary data.")
            : text;
    }

    private static Encoding? EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => null,
        _ => Utf8.IsValid(bytes) ? null : WindowsCodePage(),
    };

    // Digits, µ and ° have the same bytes in the Western, Central European, Cyrillic, Greek and Turkish code pages,
    // so taking the wrong one can misspell a name but cannot change a number or a unit.
    private static Encoding? WindowsCodePage() => CodePagesEncodingProvider.Instance.GetEncoding(1252);
}
