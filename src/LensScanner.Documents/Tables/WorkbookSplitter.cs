using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>Reads the sheets of an xlsx or xls workbook. Kept apart so that a text file never loads the library.</summary>
internal static class WorkbookSplitter
{
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>A grid for each visible sheet that is not empty.</summary>
    public static List<Grid> Split(ArraySegment<byte> bytes, string source)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var stream = new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count);
            if (bytes[0] == 'P')
            {
                CheckUnpackedSize(stream, source);
            }

            using var reader = ExcelReaderFactory.CreateReader(stream);
            var sheets = new List<Grid>();
            do
            {
                if (reader.VisibleState == "visible")
                {
                    sheets.Add(ReadSheet(reader, reader.ResultsCount > 1 ? $"{source}, sheet '{reader.Name}'" : source));
                }
            }
            while (reader.NextResult());
            return sheets.FindAll(sheet => sheet.RowCount > 0);
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // The library has no one exception for a damaged file.
            throw new BadInputException(
                $"{source} cannot be read as an Excel workbook (it is damaged, locked by a password or of another kind); save it as CSV.",
                error);
        }
    }

    private static void CheckUnpackedSize(MemoryStream stream, string source)
    {
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (archive.Entries.Sum(entry => entry.Length) > TableLimits.Bytes)
            {
                throw new BadInputException($"{source} unpacks to more than the limit of {TableLimits.Bytes >> 20} MB; save it as CSV.");
            }
        }

        stream.Position = 0;
    }

    private static Grid ReadSheet(IExcelDataReader reader, string source)
    {
        if ((long)reader.RowCount * reader.FieldCount > 10L * TableLimits.Cells)
        {
            throw new BadInputException($"{source} spans too many cells; delete the unused rows and columns, or save it as CSV.");
        }

        var grid = new Grid(source, Separator.Workbook) { MayHoldCommas = true };
        using var text = new MemoryStream();
        for (var row = 1; reader.Read(); row++)
        {
            string? comment = null;
            for (int column = 0, added = 0; column < reader.FieldCount; column++)
            {
                if (TextOf(reader, column) is not { Length: > 0 } cell)
                {
                    continue;
                }

                var bytes = Encoding.UTF8.GetBytes(cell);
                if (text.Length + bytes.Length > TableLimits.Bytes)
                {
                    throw new BadInputException($"{source} holds more text than the limit of {TableLimits.Bytes >> 20} MB.");
                }

                comment ??= added == 0 && CommentSyntax.IsComment(bytes) ? cell : null;
                for (; added < column; added++)
                {
                    grid.AddCell(0, 0);
                }

                grid.AddCell((int)text.Length, bytes.Length);
                text.Write(bytes);
                added++;
            }

            grid.EndRow(row, comment);
        }

        grid.Text = text.GetBuffer();
        return grid;
    }

    private static string? TextOf(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim(),
    };
}
