using System.Runtime.CompilerServices;

namespace LensScanner.Documents.Tables;

/// <summary>
/// The short way to the usual cell, such as -12.345 or 1.2e-03, which gives the very same double as the runtime's parser in a
/// fraction of the time. What it declines goes to <see cref="NumberSyntax"/>.
/// </summary>
internal static class PlainNumber
{
    // The powers of ten that a double holds exactly.
    private static ReadOnlySpan<double> Powers =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<byte> cell, byte decimalMark, out double value)
    {
        value = 0;
        var first = cell is [(byte)'-', ..] ? 1 : 0;
        var digits = 0UL;
        var markAt = -1;
        var end = first;
        for (; end < cell.Length; end++)
        {
            var digit = (uint)(cell[end] - '0');
            if (digit <= 9 && digits < 1_000_000_000_000_000_000)
            {
                digits = 10 * digits + digit;
            }
            else if (cell[end] == decimalMark && markAt < 0)
            {
                markAt = end;
            }
            else
            {
                break;
            }
        }

        var decimals = markAt < 0 ? 0 : end - markAt - 1;
        if (end == first || (markAt >= 0 && decimals == 0) || (end < cell.Length && !TryShift(cell[end..], ref decimals))
            || (uint)decimals >= (uint)Powers.Length)
        {
            return false;
        }

        // The digits are high + low exactly, and the fused multiply-add gives the exact remainder of the division. The
        // sum is correctly rounded unless it lies next to halfway between two doubles, where a nudge changes it.
        double high = digits;
        var low = (long)(digits - (ulong)high);
        var power = Powers[decimals];
        var quotient = high / power;
        var correction = (Math.FusedMultiplyAdd(-quotient, power, high) + low) / power;
        var nudge = quotient * 1e-24;
        value = quotient + (correction + nudge);
        var isSure = value == quotient + (correction - nudge);
        value = first == 1 ? -value : value;
        return isSure;
    }

    private static bool TryShift(ReadOnlySpan<byte> exponent, ref int decimals)
    {
        if (exponent is not [(byte)'e' or (byte)'E', (byte)'+' or (byte)'-', >= (byte)'0' and <= (byte)'9', >= (byte)'0' and <= (byte)'9'])
        {
            return false;
        }

        decimals += (10 * (exponent[2] - '0') + exponent[3] - '0') * (exponent[1] == '-' ? 1 : -1);
        return true;
    }
}
