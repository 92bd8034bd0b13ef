using System.Text;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tests.Tables;

public class TableReaderTests
{
    internal static Table Read(string text, params string[] expected) => Read(Encoding.UTF8.GetBytes(text), expected);

    internal static Table Read(byte[] bytes, params string[] expected) => TableReader.Read(new MemoryStream(bytes), "t.csv", expected);

    [Theory]
    [InlineData("h,b\n-4,20.5\n5,25\n")]
    [InlineData("B , H\r\n20.5 , -4\r\n25 , 5")]
    [InlineData("h\tb\t\r-4\t20.5\t\r\r5\t25\t\r\t\t\r")]
    [InlineData("h;b\n\u22124;20,5\n5;25\n;\n")]
    [InlineData("sep=;\nh;b\n-4,0;2,05E+01\n5;25\n")]
    [InlineData("h,b\n-4,\"20,5\"\n5,25\n")]
    [InlineData("\"h\",\"b\"\n\"-4\", \"20.5\"\n\"5\",\"25\"\n")]
    [InlineData("  h [cm]   b (mm)\n  ------   ------\n  -0.4   20.5\n   0.5   25\n")]
    [InlineData("h / cm b / µm\n-0,4 20500\n0,5 25000\n")]
    [InlineData("lens name  h   b\nfirst one  -4  20.5\nnext one   5   25\n")]
    [InlineData("\"h\" \"b\"\n-4 20.5\n5 25\n")]
    [InlineData("h\tb\n-4\t\t20.5\n5\t25\n")]
    [InlineData("A 2\" lens, at 20 C\nOperator,Ann\nTemperature,20\n\nh,b\n-4,20.5\n# the 2\" mount, \"slipped\n5,25\n")]
    [InlineData("# made by numpy\n# h b\n-4 20.5\n5 25\n")]
    [InlineData("# h,b\n-4,20.5\n5,25\n")]
    [InlineData("#,h,b\n1,-4,20.5\n2,5,25\n")]
    [InlineData("lens,h,b\n#1,-4,20.5\n#2,5,25\n")]
    [InlineData(",h,b\n0,-4,20.5\n1,5,25\n")]
    [InlineData("Stage,Screen\nh,b\ncm,mm\n-0.4,20.5\n0.5,25\n")]
    [InlineData("h_cm,b in mm\n-0.4,20.5 mm\n0.5,25mm\n")]
    [InlineData("h,b,note\n-4,20.5,2\" lens\n5,25,1\" lens\n")]
    [InlineData("h,b,note\n-4,20.5,\"two,\nlines\"\n5,25\n")]
    [InlineData("h,b,,\n-4,20.5,,look\n5,25,,\n")]
    [InlineData("```\n| h | b |\n|---|---|\n| -4 | 20.5 |\n| 5 | ２５ |\n```\n")]
    [InlineData("h,b\n(4),20.5\n5,25\n")]
    [InlineData("h,b\n4-,20.5\n5,25\n")]
    [InlineData("h（cm）,ｂ【mm】\n-0.4,20.5\n0.5,25\n")]
    [InlineData("h,b\n-,–\n-4,20.5\n5,25\n")]
    [InlineData("h,b,n\n(cm),(mm),(1)\n-0.4,20.5,3\n0.5,25,4\n")]
    [InlineData("h,b\n-0.4 cm,20.5\n0.5 cm,25\n")]
    [InlineData("h,b\n# cm,mm\n-0.4,20.5\n0.5,25\n")]
    [InlineData("# h b\n# cm mm\n-0.4 20.5\n0.5 25\n")]
    [InlineData("RH,h,b\n%,cm,mm\n40,-0.4,20.5\n41,0.5,25\n")]
    [InlineData("Quantity,Length,Length\nUnit,cm,cm\nk,h,b\n1,-4,20.5\n2,5,25\n")]
    [InlineData("h,b\n-4,20.5\n5,25\nEnd of data\n")]
    [InlineData("h,b\ncm,mm\n-0.4 cm,20.5 mm\n0.5,25\n")]
    public void Every_way_of_saving_gives_the_same_numbers(string text)
    {
        foreach (var table in new[] { Read(text, "h", "b"), Read(text) })
        {
            Assert.Equal([-4, 5], table.Require("h").Lengths());
            Assert.Equal([20.5, 25], table.Require("b").Lengths());
        }
    }

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1250, false)]
    [InlineData(1252, false)]
    public void Encodings_are_recognised(int codePage, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var table = Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("h [µm],a [°]\n1500,90\n")]);

        Assert.Equal([1.5], table.Require("h").Lengths());
        Assert.Equal([Math.PI / 2], table.Require("a").Angles());
    }

    [Theory]
    [InlineData("u_h", 2)]
    [InlineData("u(h)", 2)]
    [InlineData("U(H)", 2)]
    [InlineData("uh", 2)]
    [InlineData("sigma_h", 2)]
    [InlineData("u(h) (cm)", 20)]
    [InlineData("u(h)/in", 50.8)]
    [InlineData("U_H [MM]", 2)]
    [InlineData("u_h [metres]", 2000)]
    public void An_uncertainty_is_found_under_any_of_its_names(string header, double millimetres) =>
        Assert.Equal([millimetres], Read($"h,{header}\n1,2\n").Require("u_h").Lengths());

    [Theory]
    [InlineData("h;b\n1,250;1\n", 1.25)]
    [InlineData("h\tb\n1,250\t0,5\n", 1.25)]
    [InlineData("h;b\n1.250;1\n", 1.25)]
    [InlineData("h;b\n1.250,5;1\n", 1250.5)]
    [InlineData("h;b\n1\u00A0250,5;1\n", 1250.5)]
    [InlineData("h,b\n\"1,250.5\",1\n", 1250.5)]
    [InlineData("h\n1,25\n", 1.25)]
    public void The_decimal_mark_is_taken_from_the_table(string text, double h) => Assert.Equal([h], Read(text).Require("h").Numbers());

    [Theory]
    [InlineData("", "t.csv is empty")]
    [InlineData("h,b\n", "no rows of data")]
    [InlineData("1,2\n3,4\n", "no header")]
    [InlineData("x,y\n1,2\n", "no column h; its columns are 'x', 'y'")]
    [InlineData("h,b,h\n1,2,3\n", "more than one column")]
    [InlineData("h,b\n1,2\n\nabc,4\n", "t.csv, line 4: 'abc' in column 'h' is not a number")]
    [InlineData("h,b\nn/a,n/a\n1,2\n", "line 2: 'n/a'")]
    [InlineData("h,b\n1,2\n#DIV/0!,4\n", "line 3: '#DIV/0!'")]
    [InlineData("h,b\n#N/A,4\n1,2\n", "line 2: '#N/A'")]
    [InlineData("h,b\nNaN,4\n", "'NaN' in column 'h' is not a number")]
    [InlineData("h,b\n1e999,4\n", "'1e999'")]
    [InlineData("h,b\n1e,4\n", "'1e'")]
    [InlineData("h,b\ninf,4\n", "not a finite number")]
    [InlineData("h,b\n,4\n", "line 2: column 'h' is empty")]
    [InlineData("h,b\n4 cm,4\n5,5\n", "as in 'h [cm]'")]
    [InlineData("h [furlong],b\n1,4\n", "'furlong' in the header 'h [furlong]' is not a unit of length")]
    [InlineData("h [cm],b\nmm,mm\n1,4\n", "'cm or mm'")]
    [InlineData("h,b\n4,5,20,2\n", "decimal commas")]
    [InlineData("h b c\n1 2 3\n4 5\n6 7 8\n", "line 3: '4 5' has 2 cells")]
    [InlineData("h\tb\n1,250\t3\n", "thousands separator")]
    [InlineData("h;b\n1.250;3,5\n", "thousands separator")]
    [InlineData("1,2\nh,b\n3,4\n", "line 1: a row of numbers stands above the header")]
    [InlineData("h,b\n1,2\nh,b\n3,4\n", "line 3: 'h'")]
    [InlineData("h,b,c\n1,2,\"open\n3,4,x\n", "line 2: a quotation mark is never closed")]
    [InlineData("h,b,c\n1,2,\"open\n3,4,\"again\n", "line 2: a quotation mark is never closed")]
    [InlineData("h,b\n1,\0\0\0", "binary data")]
    [InlineData("PK\u0003\u0004 and no more", "cannot be read as an Excel workbook")]
    [InlineData("h,b\n2%,4\n", "is in per cent, but the column is in mm")]
    [InlineData("h,b\n4.1 ± 0.2,4\n", "named u_h")]
    [InlineData("h,b\n4.1(2),4\n", "named u_h")]
    [InlineData("h,b\n-(4),4\n", "is not a number")]
    [InlineData("h,b\ncm,mm\nERR,ERR\n1,2\n", "line 3: 'ERR'")]
    [InlineData("h,b\nells,ells\n1,2\n", "'ells' in the header 'h [ells]' is not a unit of length")]
    [InlineData("<html><table><tr><td>h</td></tr></table></html>\n", "is HTML or XML")]
    public void Bad_input_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(text, "h", "b").Require("h").Lengths()).Message);

    [Fact]
    public void Infinity_and_empty_cells_are_read_where_the_caller_allows_them() => Assert.Equal(
        [double.PositiveInfinity, double.NegativeInfinity, double.NaN],
        Read("r,t\ninf,1\n\u2212∞,1\n,1\n").Require("r").Lengths(Allow.Infinity | Allow.Empty));

    [Fact]
    public void Names_that_differ_only_in_case_are_told_apart() => Assert.Equal([2], Read("t,T\n1,2\n").Require("T").Numbers());

    [Fact]
    public void Text_comments_and_places_are_kept()
    {
        var table = Read("Bench 2\n# distance: 100\nserial,h\n007,1\n% again\n\"a \"\"b\"\"\",2\n", "h");

        Assert.Equal(["007", "a \"b\""], table.Require("serial").Texts());
        Assert.Equal(["Bench 2", "distance: 100", "again"], table.Comments);
        Assert.Equal("t.csv, line 6", table.Place(1));
    }

    [Theory]
    [InlineData("1,2\n3,4.5\n")]
    [InlineData("c1,c2\n1,2\n3,4.5\n")]
    [InlineData("1;2\n3;4,5\n")]
    [InlineData("# covariance\n 1  2\n 3  4.5\n")]
    [InlineData("point,c1,c2\nfirst,1,2\nsecond,3,4.5\n")]
    public void A_matrix_needs_no_header(string text)
    {
        using var folder = new ScratchFolder();
        Assert.Equal(new[,] { { 1, 2 }, { 3, 4.5 } }, TableReader.ReadMatrix(folder.Write("m.csv", text)));
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        using var folder = new ScratchFolder();
        using (var huge = File.Create(folder.PathOf("huge.csv")))
        {
            huge.SetLength(TableLimits.Bytes + 1L);
        }

        Assert.Contains("256 MB", Refusal(() => TableReader.Read(folder.PathOf("huge.csv"))));
        Assert.Contains("4,096 columns", Refusal(() => Read(string.Concat(Enumerable.Repeat("1,", 5000)))));
        Assert.Contains("5,000,000 rows", Refusal(() => Read("h\n" + string.Concat(Enumerable.Repeat("1\n", TableLimits.Rows)))));
        Assert.Contains("There is no file", Refusal(() => TableReader.Read(folder.PathOf("absent.csv"))));
        Assert.Contains("is a folder", Refusal(() => TableReader.Read(folder.Root)));

        static string Refusal(Func<Table> read) => Assert.Throws<BadInputException>(read).Message;
    }

    [Fact]
    public void A_probe_calibration_is_read_under_its_fourteen_header_lines()
    {
        var table = TableReader.Read(ReferenceData.PathOf("sensor/16328-1_M100.csv"));

        Assert.Equal(490 + 95, table.RowCount);
        Assert.Equal(11, table.Columns.Count);
        Assert.Equal("Abs,Torr", table.Require("Ps").Unit);
        Assert.Equal(Math.PI, table.Require("phi").Angles()[^1], 12);
        Assert.Contains("CalPts=490", table.Comments);
    }
}
