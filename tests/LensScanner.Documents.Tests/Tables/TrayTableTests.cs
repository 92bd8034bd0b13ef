using System.Text;
using LensScanner.Contracts;
using LensScanner.Documents.Scans;

namespace LensScanner.Documents.Tests.Tables;

public class TrayTableTests
{
    [Theory]
    [InlineData("t [in]\n0.14", 0.005 * 25.4 / 1.7320508075688772)]
    [InlineData("t [in],u_t\n0.14,0.01", 0.01)]
    [InlineData("thickness,thickness_err\n4,0.01", 0.01)]
    [InlineData("t,u_t\n4,1%", 0.04)]
    public void The_uncertainty_of_a_thickness_is_read_as_in_a_table_of_lenses(string text, double millimetres) =>
        Assert.Equal(millimetres, Read(text).Rows[0].Scan.UT!.Value, 1e-12);

    [Fact]
    public void Row_numbers_remarks_and_a_total_are_no_part_of_a_tray()
    {
        var tray = Read("No.,lens,place,Remarks\n1,A,-30,new\n2,B,45,\n,Total,15,\n");

        Assert.Equal([-30, 45], tray.Rows.Select(row => row.Scan.Place));
        Assert.Equal(["lens", "place"], tray.Columns!.Used.Select(column => column.Role));
        Assert.Equal(["No."], tray.Columns.Unused);
        Assert.Equal("row-left-out", Assert.Single(tray.Warnings).Code);
    }

    private static BatchTable Read(string text) => BatchReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "tray.csv", new());
}
