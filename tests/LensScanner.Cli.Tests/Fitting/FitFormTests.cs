using static LensScanner.Cli.Tests.CommandLine;

namespace LensScanner.Cli.Tests.Fitting;

public sealed class FitFormTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // Two mirrors of the DABAM database (Sanchez del Rio et al. 2016), with figures worked out independently of this program.
    [Theory]
    [InlineData("dabam-003.dat", 9312.86, 0.1754, 1.583, 4.93)]
    [InlineData("dabam-005.dat", 43260.6, 0.8401, 31.79, 111.7)]
    public async Task A_real_mirrors_slope_profile_gives_its_radius_and_form(string file, double radius, double slope, double rms, double pv)
    {
        var json = await JsonAsync("fit", ReferenceData.PathOf($"form/{file}"), "--report", _folder.PathOf("report.html"));

        Assert.Equal(radius, (double)json["radius"]!["value"]!, 2e-6 * radius);
        Assert.Equal(slope, (double)json["form"]!["slopeRms"]!["value"]!, 0.001 * slope);
        Assert.Equal(rms, (double)json["form"]!["rms"]!["value"]!, 0.002 * rms);
        Assert.Equal(pv, (double)json["form"]!["pv"]!["value"]!, 0.002 * pv);
    }

    [Fact]
    public async Task A_vendors_asphere_is_read_as_it_is_shipped_and_a_q_type_is_refused_by_name()
    {
        static double Sag(double h) => (h * h / (13.5511 * (1 + Math.Sqrt(1 - (0.3699 * h * h / (13.5511 * 13.5511)))))) + (5.513e-6 * Math.Pow(h, 4));
        static double Spot(double h) => h + (Math.Tan(2 * Math.Atan((Sag(h + 1e-4) - Sag(h - 1e-4)) / 2e-4)) * (100 + Sag(h)));
        var table = _folder.PathOf("spots.csv");
        await File.WriteAllLinesAsync(table, ["h,b", .. Enumerable.Range(-10, 21).Select(i => FormattableString.Invariant($"{0.45 * i},{Spot(0.45 * i)}"))]);
        string[] fit = ["fit", table, "--distance", "100", "--u-b", "0.005", "--design"];

        var design = (await JsonAsync([.. fit, ReferenceData.PathOf("zemax/ACL3026U.zmx")]))["design"]!;

        Assert.Equal(0, (double)design["radiusDeparture"]!["value"]!, 1e-5);
        Assert.InRange((double)design["departure"]!["pv"]!["value"]!, 0, 1);
        Assert.Equal((11.9, 30, "B270"), ((double)design["thickness"]!, (double)design["diameter"]!, (string?)design["glass"]));
        Assert.Contains("QED_TYPE", await RefusalAsync([.. fit, ReferenceData.PathOf("zemax/ASL5040-UV.zmx")]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("x,slope\n0,-600\n1,0\n2,600\n", "", "give its unit")]
    [InlineData("x,slope [mrad]\n0,-1\n1,0\n2,1\n", "--distance", "does not apply to a table of slopes")]
    public async Task Slopes_with_no_unit_or_with_a_screen_are_refused(string text, string option, string cause)
    {
        await File.WriteAllTextAsync(_folder.PathOf("slopes.csv"), text);

        Assert.Contains(cause, await RefusalAsync(["fit", _folder.PathOf("slopes.csv"), .. option == "" ? [] : new[] { option, "100" }]), StringComparison.Ordinal);
    }
}
