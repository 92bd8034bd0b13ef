using System.Globalization;
using System.Text;
using CsCheck;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tests.Tables;

public class TablePropertyTests
{
    private static readonly Gen<byte[]> NearlyTables = Gen.OneOf(
            "h", "b", "u(h)", "[cm]", "mm", "/", "(", ")", "]", "1", "2.5", "3,250", "-", "\u2212", "e", "inf", "∞", "#", "%", "\"", "\"\"",
            ",", ",", ";", "\t", " ", "  ", "|", "---", "\n", "\n", "\n", "\r", "\uFEFF", "\u00A0", "µ", "h,b\n", "1,2\n")
        .Array[0, 30].Select(parts => Encoding.UTF8.GetBytes(string.Concat(parts)));

    [Fact]
    public void Any_bytes_give_a_table_or_a_clear_refusal()
    {
        var workbook = WorkbookTests.Workbook([["h", "b"], [1.0, 2.0]]);
        var damagedWorkbooks = Gen.Select(Gen.Int[0, workbook.Length - 1], Gen.Byte)
            .Select((at, value) => (byte[])[.. workbook[..at], value, .. workbook[(at + 1)..]]);
        var marked = Gen.Select(NearlyTables, Gen.Byte.Array[0, 3], NearlyTables)
            .Select((start, noise, end) => (byte[])[0xEF, 0xBB, 0xBF, .. start, .. noise, .. end]);
        var inputs = Gen.Frequency((20, NearlyTables), (3, marked), (3, Gen.Byte.Array[0, 60]), (1, damagedWorkbooks));

        foreach (var bytes in Draw(inputs, 20_000))
        {
            foreach (var expected in new string[][] { [], ["h", "b"] })
            {
                var error = Record.Exception(() => ReadEverything(TableReaderTests.Read(bytes, expected)));
                Assert.True(error is null or BadInputException, $"{Convert.ToHexString(bytes)}: {error}");
            }
        }
    }

    [Fact]
    public void What_is_written_is_read_back_exactly_in_any_locale()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" } };
        var names = Gen.String[Gen.Char["ab#%,;\"|/ \nµ1"], 0, 8].Select(name => name + "z").Select(name => name.Trim());
        foreach (var rows in Draw(Gen.Select(names, Gen.Double.Where(double.IsFinite)).Array[1, 8], 2000))
        {
            using var text = new StringWriter();
            var writer = new CsvWriter(text);
            writer.WriteComment("Simulated \"data, not measured");
            writer.WriteRow("name", "h [mm]");
            Array.ForEach(rows, row => writer.WriteRow(row.Item1, row.Item2));

            var table = TableReaderTests.Read(text.ToString(), "name", "h");

            Assert.Equal(rows.Select(row => row.Item1), table.Require("name").Texts());
            Assert.Equal(rows.Select(row => row.Item2), table.Require("h").Lengths());
        }
    }

    [Fact]
    public void The_short_way_to_a_number_agrees_with_the_runtime_to_the_last_bit()
    {
        var formats = Gen.OneOf("R", "F0", "F3", "F9", "G16", "G17", "G19", "0.00000000e+00");
        var typical = Gen.Select(
            Gen.Double[-1000, 1000], formats).Select((value, format) => value.ToString(format, CultureInfo.InvariantCulture));
        var halfway = Gen.Long[1L << 52, 1L << 54].Select(whole => FormattableString.Invariant($"{whole}{(whole >> 53 == 0 ? ".5" : "")}"));
        var taken = 0;
        foreach (var text in Draw(Gen.Frequency((9, typical), (1, halfway)), 300_000))
        {
            if (PlainNumber.TryParse(Encoding.UTF8.GetBytes(text), (byte)'.', out var value))
            {
                Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
                taken++;
            }
        }

        Assert.True(taken > 200_000, "Most numbers should go the short way.");
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("a;-2+3", "\"a;'-2+3\"")]
    [InlineData(-2.5, "-2.5")]
    [InlineData(double.NaN, "")]
    public void Text_cannot_become_a_formula_and_numbers_stay_numbers(object cell, string written)
    {
        using var text = new StringWriter();
        new CsvWriter(text).WriteRow(cell);
        Assert.Equal(written + "\n", text.ToString());
    }

    [Fact]
    public void A_comment_cannot_become_a_formula_or_a_row()
    {
        using var text = new StringWriter();
        new CsvWriter(text).WriteComment("lens,=1+1\r\n4,20");
        Assert.Equal("# lens,'=1+1\n# 4,20\n", text.ToString());
    }

    // CsCheck's own sampler seeds only its first case.
    internal static IEnumerable<T> Draw<T>(Gen<T> generator, int count)
    {
        var random = new PCG(1, 2026);
        return Enumerable.Range(0, count).Select(draw => generator.Generate(random, null, out _));
    }

    private static void ReadEverything(Table table)
    {
        Assert.NotEmpty(table.Place(table.RowCount - 1));
        foreach (var column in table.Columns)
        {
            Assert.Equal(table.RowCount, column.Texts().Length);
            Assert.All(column.Lengths(), value => Assert.True(double.IsFinite(value)));
        }

        table.Require("h");
    }
}
