using LensScanner.Metrology;

namespace LensScanner.Documents.Tests.Tables;

public class SummaryRowTests
{
    private const string Points = "label,x,u_x,y\na,1,0.1,2.1\nb,2,0.1,4.0\nc,4,0.1,8.3\n";

    [Theory]
    [InlineData(Points + "Total,7,0.3,14.4\n", 1)]
    [InlineData(Points + "SUM:,7,0.17,14.4\n", 1)]
    [InlineData(Points + "Razem,,,14.4\n", 1)]
    [InlineData(Points + "\nAverage,2.33,0.1,4.8\nStd. dev.,1.53,0,3.18\nMin,1,0.1,2.1\nMax,4,0.1,8.3\nn,3,3,3\n", 5)]
    [InlineData(Points + "Median,2,0.1,4\n", 1)]
    [InlineData(Points + ",7,0.3,14.4\n", 1)]
    [InlineData("label,x,y\na,1,2.1\nb,2,4\nSubtotal,3,6.1\nc,4,8.3\nSubtotal,4,8.3\nGrand total,7,14.4\n", 3)]
    [InlineData("x,y,note\n1,2.1,\n2,4,\n4,8.3,\n7,14.4,total\n", 1)]
    [InlineData("x,y\n1,2.1\n2,4\n4,8.3\nTotal,99\n", 1)]
    [InlineData("label;x;y\na;1;2,1\nb;2;4\nc;4;8,3\nMittelwert;2,33;4,8\n", 1)]
    public void A_summary_is_left_out_and_named(string text, int rows)
    {
        var table = TableReaderTests.Read(text, "x", "y");
        List<Warning> warnings = [];

        Assert.Equal([1, 2, 4], table.Require("x").Numbers());
        Assert.Equal(rows, table.Use.Report(warnings).RowsLeftOut.Count);
        Assert.Contains(warnings, warning => warning.Code == "row-left-out");
    }

    [Theory]
    [InlineData("label,x,y\nmin,1,2\nlow,2,4.1\nmid,4,8\nmax,9,17\n", false)]
    [InlineData("label,x,y\nmean,1,2\nmean,3,6\nmean,2,4\nmean,6,13\n", false)]
    [InlineData("label,x,y\nStandard 1,1,2\nStandard 2,3,6\nStandard 3,2,4\nStandard 4,9,13\n", false)]
    [InlineData(Points + "Total,5,0.1,10.2\n", true)]
    [InlineData("x,y\n1,2\n2,4\n3,6\n6,12\n", true)]
    [InlineData("name,x,y\n101,1,2\n102,3,6\nStandard,2,4\nspare\n", false)]
    public void A_point_that_only_looks_like_a_summary_stays(string text, bool isDoubtful)
    {
        var table = TableReaderTests.Read(text, "x", "y");
        List<Warning> warnings = [];

        Assert.Equal(4, table.RowCount);
        Assert.Empty(table.Use.Report(warnings).RowsLeftOut);
        Assert.Equal(isDoubtful, warnings.Exists(warning => warning.Code == "summary-row"));
    }

    [Fact]
    public void A_lens_named_like_a_unit_is_no_row_of_units() =>
        Assert.Equal(["A", "B"], TableReaderTests.Read("lens,glass,place\nA,N-BK7,\nB,N-K5,30\n", "lens").Require("lens").Texts());
}
