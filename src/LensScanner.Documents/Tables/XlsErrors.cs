namespace LensScanner.Documents.Tables;

/// <summary>
/// Finds the cells of an xls file that hold an error such as #DIV/0!, which the library gives as empty. The records are
/// BoolErr and Formula of [MS-XLS]; in both, one byte tells an error from a truth value.
/// </summary>
internal static class XlsErrors
{
    /// <summary>After a record's type and length come the cell's row, column and format.</summary>
    private const int ValueOffset = 10;

    /// <summary>A copy of the file with a truth value in place of each error, or null if it has none.</summary>
    public static byte[]? AsTruthValues(ReadOnlySpan<byte> file)
    {
        byte[]? copy = null;
        for (var at = 0; at + ValueOffset < file.Length; at++)
        {
            var value = at + ValueOffset;
            if (file[at..] is [0x05, 0x02, 8, 0, ..] && file[value..] is [var constant, 1, ..] && IsErrorCode(constant))
            {
                copy ??= file.ToArray();
                copy[value + 1] = 0;
            }
            else if (file[at..] is [0x06, 0x00, ..] && file[value..] is [2, _, var computed, _, _, _, 0xFF, 0xFF, ..] && IsErrorCode(computed))
            {
                copy ??= file.ToArray();
                copy[value] = 1;
            }
        }

        return copy;
    }

    private static bool IsErrorCode(byte code) => code is 0x00 or 0x07 or 0x0F or 0x17 or 0x1D or 0x24 or 0x2A or 0x2B;
}
