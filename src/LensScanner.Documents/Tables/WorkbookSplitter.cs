using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tables;

/// <summary>Reads the sheets of an xlsx or xls workbook. Kept apart so that a text file never loads the library.</summary>
internal static class WorkbookSplitter
{
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] || IsXls(bytes);

    /// <summary>A grid for each visible sheet that is not empty.</summary>
    public static List<Grid> Split(ArraySegment<byte> bytes, string source)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var stream = IsXls(bytes) ? new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count) : WithErrorsAsText(bytes, source);
            using var reader = IsXls(bytes) ? ExcelReaderFactory.CreateBinaryReader(stream) : ExcelReaderFactory.CreateOpenXmlReader(stream);
            using var errors = IsXls(bytes) && XlsErrors.AsTruthValues(bytes) is { } copy ? ExcelReaderFactory.CreateBinaryReader(new MemoryStream(copy)) : null;
            var sheets = new List<Grid>();
            do
            {
                if (reader.VisibleState is "visible" or null)
                {
                    sheets.Add(ReadSheet(reader, errors, reader.ResultsCount > 1 ? $"{source}, sheet '{reader.Name}'" : source));
                }

                errors?.NextResult();
            }
            while (reader.NextResult());
            return sheets.FindAll(sheet => sheet.RowCount > 0);
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // The library has no one exception for a damaged file.
            throw new BadInputException(
                $"{source} cannot be read as an Excel workbook (it is damaged, locked or of another kind); save it as xlsx or CSV.",
                error);
        }
    }

    // Excel 5 and later wrap the records in a compound file. Instruments still write those of Excel 2 to 4 bare.
    private static bool IsXls(ReadOnlySpan<byte> bytes) => bytes is [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x09, 0x00 or 0x02 or 0x04 or 0x08, 4 or 6 or 8 or 16, 0, ..];

    // The library gives a cell such as #DIV/0! as empty, and a row of them would vanish. Marked as text, they are refused by name.
    private static MemoryStream WithErrorsAsText(ArraySegment<byte> bytes, string source)
    {
        using var workbook = new ZipArchive(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count));
        if (workbook.Entries.Sum(entry => entry.Length) > TableLimits.Bytes)
        {
            throw new BadInputException($"{source} unpacks to more than the limit of {TableLimits.Bytes >> 20} MB; save it as CSV.");
        }

        var stream = new MemoryStream();
        using (var copy = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in workbook.Entries)
            {
                using Stream from = entry.Open(), to = copy.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                var content = new byte[entry.Length];
                from.ReadExactly(content);
                var rest = content.AsSpan();
                while (entry.FullName.Contains("worksheets", StringComparison.Ordinal) && rest.IndexOf(" t=\"e\""u8) is >= 0 and var at)
                {
                    to.Write(rest[..at]);
                    to.Write(" t=\"str\""u8);
                    rest = rest[(at + " t=\"e\"".Length)..];
                }

                to.Write(rest);
            }
        }

        stream.Position = 0;
        return stream;
    }

    /// <param name="errors">The same sheet with a value in each cell that holds an error, if there are any.</param>
    private static Grid ReadSheet(IExcelDataReader reader, IExcelDataReader? errors, string source)
    {
        if ((long)reader.RowCount * reader.FieldCount > 10L * TableLimits.Cells)
        {
            throw new BadInputException($"{source} spans too many cells; delete the unused rows and columns, or save it as CSV.");
        }

        var grid = new Grid(source, Separator.Workbook) { MayHoldCommas = true };
        using var text = new MemoryStream();
        var formats = new Dictionary<string, CellFormat>();
        for (var row = 1; reader.Read(); row++)
        {
            errors?.Read();
            string? comment = null;
            for (int column = 0, added = 0; column < reader.FieldCount; column++)
            {
                var isError = reader.IsDBNull(column) && errors?.IsDBNull(column) == false;
                if ((isError ? "#ERROR!" : TextOf(reader, column, formats)) is not { Length: > 0 } cell)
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

    private static string? TextOf(IExcelDataReader reader, int column, Dictionary<string, CellFormat> formats)
    {
        var value = reader.GetValue(column);
        if (value is double or int && reader.GetNumberFormatString(column) is { } code)
        {
            var format = formats.TryGetValue(code, out var known) ? known : formats[code] = CellFormat.Parse(code);
            return format.Show(Convert.ToDouble(value, CultureInfo.InvariantCulture));
        }

        return value is DateTime time ? time.ToString("s", CultureInfo.InvariantCulture) : Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim();
    }
}
