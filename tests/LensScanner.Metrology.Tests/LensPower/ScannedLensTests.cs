using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Tests.Reflection;

namespace LensScanner.Metrology.Tests.LensPower;

public sealed class ScannedLensTests
{
    private static readonly TwoFaces PlusTwo = TwoFaces.TestLenses[6].Lens;

    [Fact]
    public void One_scan_and_the_details_given_afterwards_are_enough_for_a_verdict()
    {
        var lens = Assess(Described(PlusTwo, new(1.5236, null, 1e-4)) with { Front = Scan("a", PlusTwo.Scan()) });

        Assert.Equal(1.9995, lens.Findings[0].Result.Value, 0.003);
        Assert.Equal(Verdict.Pass, lens.Verdict);
        Assert.True(lens.UsesBackReflection);
        Assert.Empty(lens.Warnings);
    }

    [Fact]
    public void A_blend_of_two_reflections_neither_passes_nor_fails()
    {
        var front = Scan("a", PlusTwo.Scan() with { Other = null, IsBlended = true });
        var back = Scan("b", PlusTwo.TurnedRound.Scan(2) with { Other = null });

        var lens = Assess(Described(PlusTwo, new(1.5236, null, 1e-4)) with { Front = front, Back = back });

        Assert.Equal(Verdict.Undecided, lens.Verdict);
        Assert.Contains(lens.Warnings, warning => warning.Code == "back-face");
        Assert.Equal(Verdict.Undecided, SurfaceAssessor.Judge(front.Fit, 85, 1, new DecisionRule()).Decision.Verdict);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(9)]
    public void A_scan_of_each_side_gives_the_index_and_settles_which_spot_is_which(int number)
    {
        // With one face coated, the light says nothing.
        var (truth, power) = TwoFaces.TestLenses[number];
        var (front, back) = (Scan("a", truth.Scan(1, light: 8).Swapped()), Scan("b", truth.TurnedRound.Scan(2, light: 0.12)));

        var lens = Assess(Described(truth, new(null, null)) with { Front = front, Back = back });

        var index = lens.Extras.Single(extra => extra.Key == "index").Result!.Value;
        Assert.Equal(1.5236, index.Value, 1.5 * index.ExpandedUncertainty);
        Assert.InRange(index.ExpandedUncertainty, 0.00005, 0.0014);
        var finding = lens.Findings[0];
        Assert.Equal(power, finding.Result.Value, 1.5 * finding.Result.ExpandedUncertainty);
        Assert.Equal(1, finding.Budget.Sum(line => line.Variance) / Math.Pow(finding.Result.StandardUncertainty, 2), 1e-6);
        Assert.DoesNotContain(lens.Warnings, warning => warning.Code.StartsWith("front-", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("N-K5", false)]
    [InlineData("N-BK7", true)]
    public void A_glass_that_is_not_the_one_stated_is_reported(string stated, bool isWrong)
    {
        // N-K5 has n = 1.520639 at 632.8 nm.
        var truth = TwoFaces.TestLenses[7].Lens with { N = 1.520639 };
        var described = Described(truth, new(null, Glass.Named(stated), 3e-4, Glass.HeliumD)) with { Nominal = 5, Tolerance = 0.2 };

        var lens = Assess(described with { Front = Scan("a", truth.Scan(1)), Back = Scan("b", truth.TurnedRound.Scan(2)) });

        Assert.Equal(isWrong ? Verdict.Undecided : Verdict.Pass, lens.Verdict);
        Assert.Equal(isWrong, lens.Warnings.Any(warning => warning.Code == "glass-mismatch" && warning.Message.Contains("N-K5", StringComparison.Ordinal)));
    }

    [Fact]
    public void Two_scans_of_the_same_side_give_no_index()
    {
        var lens = Assess(Described(PlusTwo, new(1.5236, null, 1e-4)) with { Front = Scan("a", PlusTwo.Scan(1)), Back = Scan("b", PlusTwo.Scan(2)) });

        Assert.Contains(lens.Warnings, warning => warning.Code == "sides-disagree");
        Assert.DoesNotContain(lens.Extras, extra => extra.Key == "index");
    }

    private static LensDescription Described(TwoFaces lens, Material material) =>
        new() { Thickness = Given.Of(lens.T, 0.002), Material = material, Nominal = 2, Tolerance = 0.02 };

    private static Assessment Assess(LensDescription lens) => new LensAssessor(new(new DecisionRule())).Assess(lens);

    private static Scanned Scan(string id, Readings readings) =>
        new(id, new LensScan(readings, TwoFaces.Bench, new(), new StatedLens { LaserWavelength = 632.8 }).Fit());

    private sealed record Scanned : Face.OfScan
    {
        public Scanned(string id, SurfaceResult fit)
            : base(id, SurfaceAssessor.Curvature(fit))
        {
            Fit = fit;
            Warnings = fit.Warnings;
        }

        public override SurfaceResult Fit { get; }

        public override OfScan Refitted(SurfaceResult fit) => new Scanned(Id, fit);

        public override double CovarianceWith(OfScan other) => SurfaceAssessor.Covariance(Fit, other.Fit!);
    }
}
