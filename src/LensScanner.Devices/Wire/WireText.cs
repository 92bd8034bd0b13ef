using System.Globalization;
using System.Text;

namespace LensScanner.Devices.Wire;

/// <summary>Lines that end in LF or CRLF. Empty lines are dropped, an endless one is cut short, and a Unicode minus is made plain.</summary>
internal sealed class LineFramer : IFramer<string>
{
    // Commands go one at a time and cannot fill a controller, so its flow control is ignored. Obeyed, a stray XOFF would block a stop.
    private const byte Xon = 0x11;
    private const byte Xoff = 0x13;

    private readonly byte[] _line = new byte[512];
    private int _length;

    public List<string> Push(ReadOnlySpan<byte> bytes)
    {
        var lines = new List<string>();
        foreach (var next in bytes)
        {
            if (next is (byte)'\n' or (byte)'\r' && _length > 0)
            {
                lines.Add(Encoding.UTF8.GetString(_line, 0, _length).Replace('−', '-'));
                _length = 0;
            }
            else if (next is not ((byte)'\n' or (byte)'\r' or Xon or Xoff) && _length < _line.Length)
            {
                _line[_length++] = next;
            }
        }

        return lines;
    }
}

/// <summary>Numbers as controllers write them, whatever the locale. Parsers throw <see cref="FormatException"/> and nothing else.</summary>
internal static class WireText
{
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <param name="reply">The whole reply, for the complaint.</param>
    public static double Number(string text, string reply) =>
        double.TryParse(text.Trim(' '), Plain, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) < 1e12
            && !text.Contains('\0')
            ? value
            : throw Unreadable(reply);

    public static int WholeNumber(string text, string reply) =>
        Number(text, reply) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : throw Unreadable(reply);

    public static string Format(double value) => Math.Round(value, 6).ToString("0.######", CultureInfo.InvariantCulture);

    public static FormatException Unreadable(string reply) => new($"\"{Printable(reply)}\"");

    public static string Printable(string text) => string.Concat(text.Take(100).Select(letter => char.IsControl(letter) ? '·' : letter));
}
