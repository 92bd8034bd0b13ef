using System.Buffers.Text;
using System.Globalization;
using System.Text;

namespace LensScanner.Documents.Tables;

internal enum DecimalMark
{
    /// <summary>The number has no decimal mark.</summary>
    None,
    Point,
    Comma,

    /// <summary>As in 1.234, which is also how a thousand is written where the decimal mark is a comma.</summary>
    PointOrThousands,

    /// <summary>As in 1,234.</summary>
    CommaOrThousands,
}

/// <summary>Numbers as people write them, whatever the locale of this machine.</summary>
internal static class NumberSyntax
{
    private const int Longest = 400;

    public static bool IsNumber(ReadOnlySpan<byte> cell) => TryParsePlain(cell, out _) || TryParse(cell, out _, out _);

    /// <summary>The number that a cell starts with, whatever its unit or decimal mark, or NaN. For judging a column, not for reading it.</summary>
    public static double ValueOf(string cell)
    {
        if (TryParse(Encoding.UTF8.GetBytes(cell), out var value, out _))
        {
            return value;
        }

        var (number, unit) = SplitUnit(cell);
        return TryParse(Encoding.UTF8.GetBytes(number), out value, out _) && UnitWords.IsKnown(unit) ? value : double.NaN;
    }

    public static bool IsPerCent(string cell) => cell is [_, .., '%' or '％'];

    /// <summary>"1.5e3 m3/h" is 1.5e3 and m3/h.</summary>
    public static (string Number, string Unit) SplitUnit(string cell)
    {
        var end = 0;
        for (var at = 0; at < cell.Length; at++)
        {
            var isExponent = cell[at] is 'e' or 'E' && at == end && end > 0;
            if (char.IsLetter(cell[at]) ? !isExponent : cell[at] is '%' or '°' or '±' or '/' or '(' or '[')
            {
                break;
            }

            end = char.IsDigit(cell[at]) ? at + 1 : end;
        }

        return (cell[..end], Heading.Narrow(cell[end..]).Trim());
    }

    /// <summary>Multiplies by a power of ten as one would on paper, so that 0.07 gives 7 and not 7.000000000000001.</summary>
    public static double ShiftPoint(double value, int places)
    {
        var parts = value.ToString(CultureInfo.InvariantCulture).Split('E');
        var exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        return double.IsFinite(value) ? double.Parse(Invariant($"{parts[0]}E{exponent + places}"), CultureInfo.InvariantCulture) : value;
    }

    /// <summary>
    /// Also takes a decimal comma, grouped thousands, a Unicode minus, (1.5) and 1.5- for −1.5, full-width digits and infinity. A mark that may
    /// group thousands is read as a decimal mark, and reported for the caller to judge.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<byte> cell, out double value, out DecimalMark mark)
    {
        value = 0;
        mark = DecimalMark.None;
        if (cell.Length is 0 or > Longest)
        {
            return false;
        }

        Span<byte> buffer = stackalloc byte[cell.Length + 1];
        var text = buffer[..ToAscii(cell, buffer)].Trim((byte)' ');
        var negative = text is [(byte)'-', ..];
        if (text is [(byte)'-' or (byte)'+', ..])
        {
            text = text[1..];
        }
        else if (text is [(byte)'(', _, .., (byte)')'] or [_, .., (byte)'-'])
        {
            negative = true;
            text = text[^1] == '-' ? text[..^1] : text[1..^1];
        }

        if (Ascii.EqualsIgnoreCase(text, "inf"u8) || Ascii.EqualsIgnoreCase(text, "infinity"u8))
        {
            value = negative ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        var mantissa = text[..(text.IndexOfAny((byte)'e', (byte)'E') is >= 0 and var exponent ? exponent : text.Length)];
        if (text is [] or [(byte)'-' or (byte)'+', ..] || !TryFindMark(mantissa, out var markAt, out mark))
        {
            return false;
        }

        var length = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (i == markAt || i >= mantissa.Length || char.IsAsciiDigit((char)text[i]))
            {
                text[length++] = i == markAt ? (byte)'.' : text[i];
            }
        }

        var parsed = TryParsePlain(text[..length], out value);
        value = negative ? -value : value;
        return parsed;
    }

    private static bool TryParsePlain(ReadOnlySpan<byte> cell, out double value) =>
        Utf8Parser.TryParse(cell, out value, out var length) && length == cell.Length && double.IsFinite(value);

    private static bool TryFindMark(ReadOnlySpan<byte> mantissa, out int at, out DecimalMark mark)
    {
        at = mantissa.LastIndexOfAny((byte)'.', (byte)',');
        var whole = at < 0 ? mantissa : mantissa[..at];
        var fraction = at < 0 ? default : mantissa[(at + 1)..];
        var isComma = at >= 0 && mantissa[at] == ',';
        var mayGroup = fraction.Length == 3 && whole.Length is >= 1 and <= 3 && whole[0] != '0';
        mark = at < 0 ? DecimalMark.None
            : isComma ? (mayGroup ? DecimalMark.CommaOrThousands : DecimalMark.Comma)
            : mayGroup ? DecimalMark.PointOrThousands : DecimalMark.Point;
        return AreDigits(fraction) && !(isComma && fraction.IsEmpty)
            && (AreDigits(whole) || (IsGrouped(whole) && (at < 0 || whole[^4] != mantissa[at])));
    }

    private static bool AreDigits(ReadOnlySpan<byte> text) => !text.ContainsAnyExceptInRange((byte)'0', (byte)'9');

    private static bool IsGrouped(ReadOnlySpan<byte> whole)
    {
        if (whole.Length < 5 || whole[^4] is not ((byte)' ' or (byte)'\'' or (byte)',' or (byte)'.'))
        {
            return false;
        }

        var separator = whole[^4];
        while (whole.Length > 4 && whole[^4] == separator && AreDigits(whole[^3..]))
        {
            whole = whole[..^4];
        }

        return whole.Length <= 3 && AreDigits(whole) && whole[0] != '0';
    }

    private static int ToAscii(ReadOnlySpan<byte> cell, Span<byte> ascii)
    {
        var length = 0;
        while (!cell.IsEmpty)
        {
            Rune.DecodeFromUtf8(cell, out var rune, out var used);
            cell = cell[used..];
            if (rune.Value == '∞')
            {
                "inf"u8.CopyTo(ascii[length..]);
                length += 3;
                continue;
            }

            ascii[length++] = (byte)(rune.Value switch
            {
                < 128 => rune.Value,
                '\u2212' or (>= '\u2010' and <= '\u2013') => '-',
                '\u00A0' or '\u2009' or '\u200B' or '\u202F' or '\uFEFF' => ' ',
                '\u2019' => '\'',
                >= '\uFF01' and <= '\uFF5E' => rune.Value - '\uFF01' + '!',
                _ => '?',
            });
        }

        return length;
    }
}
