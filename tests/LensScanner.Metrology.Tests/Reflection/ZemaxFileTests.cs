using LensScanner.Metrology.Reflection;

namespace LensScanner.Metrology.Tests.Reflection;

public sealed class ZemaxFileTests
{
    private const string Singlet = """
        MODE SEQ
        NAME Test asphere
        UNIT MM X W X CM MR CPMM
        SURF 0
          TYPE STANDARD
          CURV 0.0
          DISZ INFINITY
        SURF 1
          TYPE EVENASPH
          CURV 0.025 0 0 0 0 ""
          PARM 1 0
          PARM 2 2E-6
          PARM 8 1E-21
          DISZ 6
          GLAS N-BK7 0 0 1.5 40
          CONI -0.6
          DIAM 12.5 1 0 0 1 ""
        SURF 2
          TYPE STANDARD
          CURV -0.005
          DISZ 60
          DIAM 12
        SURF 3
          TYPE STANDARD
          CURV 0.0
        """;

    [Fact]
    public void A_design_in_inches_is_read_in_mm()
    {
        var design = ZemaxFile.Parse(Singlet.Replace("UNIT MM", "UNIT IN", StringComparison.Ordinal), "a.zmx");

        Assert.Equal(40 * 25.4, 1 / design.Front.Curvature, 1e-9);
        Assert.Equal(2e-6 * 25.4, design.Front.Coefficients[0] * Math.Pow(25.4, 4), 1e-15);
        Assert.Equal(6 * 25.4, design.Thickness, 1e-9);
        Assert.Equal(25 * 25.4, design.Diameter!.Value, 1e-9);
    }

    [Theory]
    [InlineData("TYPE EVENASPH", "TYPE QED_TYPE", "line 9: the surface's type is QED_TYPE")]
    [InlineData("PARM 1 0", "PARM 1 1E-3", "r to the power 2,")]
    [InlineData("DISZ 60", "GLAS F2", "has 2 glasses")]
    [InlineData("GLAS N-BK7", "GLAS MIRROR", "MIRROR")]
    [InlineData("MODE SEQ", "MODE NSC", "the mode is NSC")]
    [InlineData("CONI -0.6", "CONI x", "line 16: CONI has 'x'")]
    [InlineData("CONI -0.6", "SCBD 1 0 0 0.5 0 0 0 0", "tilted or decentred")]
    [InlineData("SURF 3", "", "cut short")]
    public void What_cannot_be_read_is_refused_by_name(string original, string changed, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => ZemaxFile.Parse(Singlet.Replace(original, changed, StringComparison.Ordinal), "a.zmx")).Message);

    [Fact]
    public void A_lens_of_the_drawn_shape_and_another_radius_departs_by_the_difference_of_their_sags()
    {
        static double Sag(double h, double radius) => (h * h / (radius * (1 + Math.Sqrt(1 - (0.4 * h * h / (radius * radius)))))) + (2e-6 * Math.Pow(h, 4)) + (1e-21 * Math.Pow(h, 16));
        static double Spot(double h) => h + (Math.Tan(2 * Math.Atan((Sag(h + 1e-4, 40.1) - Sag(h - 1e-4, 40.1)) / 2e-4)) * (100 + Sag(h, 40.1)));
        var design = ZemaxFile.Parse(Singlet, "a.zmx");

        var result = LensAnalysis.Fit(TraceByAngles.Scan(Spot), TwoFaces.Bench, design.Complete(new SurfaceOptions()), design.Complete(new StatedLens()));

        Assert.Equal(40.1, result.Radius.Value, 1.5 * result.Radius.ExpandedUncertainty);
        Assert.False(result.Form!.IsAboveFloor);
        Assert.Equal(1e6 * (Sag(12, 40) - Sag(12, 40.1)), result.FromDesign!.Pv.Value, 1.5 * result.FromDesign.Pv.ExpandedUncertainty);
    }

    [Fact]
    public void A_lens_that_lies_the_other_way_round_is_pointed_out()
    {
        var drawn = ZemaxFile.Parse(Singlet, "a.zmx");
        SurfaceResult Fit(LensDesign design) => LensAnalysis.Fit(
            TraceByAngles.Scan(h => TraceByAngles.Spot(h, 200)), TwoFaces.Bench, design.Complete(new SurfaceOptions()), design.Complete(new StatedLens()));

        Assert.Contains(Fit(drawn).Warnings, warning => warning.Code == "design-turned");
        Assert.False(Fit(LensDesign.Mounted(drawn, isTurned: true)!).FromDesign!.IsAboveFloor);
    }
}
