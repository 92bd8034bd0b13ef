using System.IO.Compression;
using System.Text;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tests.Tables;

public class WorkbookTests
{
    [Fact]
    public void The_sheet_that_holds_the_expected_columns_is_read()
    {
        var workbook = Workbook([["price"], [3.0]], [["Lens 7"], [], [null, "h [cm]", "B"], [null, 0.125, "20,5"], [null, 0.5, 25.0, "note"]]);

        var table = TableReaderTests.Read(workbook, "h", "b");

        Assert.Equal([1.25, 5], table.Require("h").Lengths());
        Assert.Equal([20.5, 25], table.Require("b").Lengths());
        Assert.Equal("t.csv, sheet 'S1', row 5", table.Place(1));
    }

    [Fact]
    public void Two_sheets_that_could_each_be_the_table_are_refused()
    {
        var workbook = Workbook([["h"], [1.0]], [["h"], [2.0]]);
        Assert.Contains("More than one sheet", Assert.Throws<BadInputException>(() => TableReaderTests.Read(workbook, "h")).Message);
    }

    [Fact]
    public void A_row_of_errors_is_named_and_not_taken_for_an_empty_one()
    {
        var table = TableReaderTests.Read(Workbook([["h"], [1.0], ["#DIV/0!"], [2.0]]));
        Assert.Contains("row 3: '#DIV/0!'", Assert.Throws<BadInputException>(() => table.Require("h").Lengths()).Message);
    }

    [Theory]
    [InlineData("u [%]", "0%", 0.07, 7)]
    [InlineData("u [%]", "0.0%;-0.0%", 0.01234, 1.234)]
    [InlineData("u [%]", "0\\%", 2, 2)]
    [InlineData("u [%]", "0.0_%", 2, 2)]
    [InlineData("u [%]", "General", 2, 2)]
    [InlineData("u", "0.0%", 0.101, 0.101)]
    public void A_cell_in_per_cent_is_read_as_it_is_shown(string header, string format, double stored, double read)
    {
        var table = TableReaderTests.Read(Workbook([[header], [(stored, format)]]));
        Assert.Equal([read], table.Require("u").Numbers(Allow.Fraction));
    }

    [Fact]
    public void A_unit_in_the_format_of_the_cells_counts() =>
        Assert.Equal([15], TableReaderTests.Read(Workbook([["h"], [(1.5, "0.0\" cm\"")]])).Require("h").Lengths());

    [Fact]
    public void An_xls_file_is_read_and_its_errors_are_named()
    {
        var table = TableReaderTests.Read(Xls(["h [cm]", "b"], [0.5, 20.5], [1.5, null]), "h", "b");

        Assert.Equal([5, 15], table.Require("h").Lengths());
        Assert.Contains("row 3: '#ERROR!'", Assert.Throws<BadInputException>(() => table.Require("b").Lengths(Allow.Empty)).Message);
    }

    /// <summary>A bare sheet of BIFF 3 records. Null stands for #DIV/0!.</summary>
    private static byte[] Xls(params object?[][] rows)
    {
        List<byte> bytes = [];
        Add(0x0209, [0, 0, 0x10, 0, 0, 0]);
        foreach (var (row, cells) in rows.Index())
        {
            foreach (var (column, cell) in cells.Index())
            {
                byte[] place = [(byte)row, 0, (byte)column, 0, 0, 0];
                switch (cell)
                {
                    case string text:
                        Add(0x0204, [.. place, (byte)text.Length, 0, .. Encoding.ASCII.GetBytes(text)]);
                        break;
                    case double number:
                        Add(0x0203, [.. place, .. BitConverter.GetBytes(number)]);
                        break;
                    default:
                        Add(0x0205, [.. place, 0x07, 1]);
                        break;
                }
            }
        }

        Add(0x000A, []);
        return [.. bytes];

        void Add(int type, byte[] body) => bytes.AddRange([(byte)type, (byte)(type >> 8), (byte)body.Length, 0, .. body]);
    }

    /// <summary>The least of ECMA-376 that makes a workbook. One cell may be a number with its format.</summary>
    internal static byte[] Workbook(params object?[][][] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var list = Each(sheets, (_, i) => $"<sheet name='S{i}' sheetId='{i + 1}' r:id='r{i}'/>");
            var links = Each(sheets, (_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/s{i}.xml'/>");
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{list}</sheets></workbook>");
            if (sheets.SelectMany(sheet => sheet.SelectMany(row => row)).OfType<(double, string Code)>().ToList() is [var formatted])
            {
                links += $"<Relationship Id='styles' Type='{Relations}/styles' Target='styles.xml'/>";
                Add("xl/styles.xml", $"<styleSheet {Main}><numFmts><numFmt numFmtId='164' formatCode='{formatted.Code}'/></numFmts>"
                    + "<cellXfs><xf numFmtId='0'/><xf numFmtId='164' applyNumberFormat='1'/></cellXfs></styleSheet>");
            }

            Add(
                "xl/_rels/workbook.xml.rels", $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>");
            for (var i = 0; i < sheets.Length; i++)
            {
                var rows = Each(
                    sheets[i], (row, r) => $"<row r='{r + 1}'>{Each(row, (cell, c) => Cell(cell, $"{(char)('A' + c)}{r + 1}"))}</row>");
                Add($"xl/worksheets/s{i}.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>");
            }

            void Add(string name, string xml)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string Each<T>(T[] items, Func<T, int, string> xml) => string.Concat(items.Select(xml));

    private static string Cell(object? value, string place) => value switch
    {
        double number => FormattableString.Invariant($"<c r='{place}'><v>{number}</v></c>"),
        (double number, string) => FormattableString.Invariant($"<c r='{place}' s='1'><v>{number}</v></c>"),
        string text => $"<c r='{place}' t=\"{(text[0] == '#' ? "e" : "str")}\"><v>{text}</v></c>",
        _ => "",
    };
}
