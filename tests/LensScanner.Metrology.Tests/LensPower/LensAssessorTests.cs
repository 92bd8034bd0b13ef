using CsCheck;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests.LensPower;

// Expected values are from ray transfer matrices in numpy, with complex-step derivatives.
public class LensAssessorTests
{
    private static readonly LensDescription PlusFive = new()
    {
        Front = Radius(58.996, 1.92),
        Back = Radius(132.6, 2.85),
        Thickness = Given.Of(1.4, 0.01),
        Material = new(1.5236, null, 0.0003),
        Nominal = 5,
    };

    [Fact]
    public void Repeats_are_type_A_and_widen_the_coverage_factor()
    {
        var finding = Assess(PlusFive with
        {
            Front = new Face.OfRadius(new([58.91, 58.88, 58.93, 58.89], 0.005)),
            Back = Radius(132.6, 0.02),
            Thickness = Given.Of(1.4, 0.002),
            Material = new(1.5236, null, 0.0001),
        }).Findings[0];
        AssertResult(5.013755, 0.0021867, finding.Result);
        Assert.Equal(2.3664, finding.Result.CoverageFactor, 1e-4);
        Assert.Equal((EvaluationType.A, 3.0), (finding.Budget[0].Type, finding.Budget[0].DegreesOfFreedom));
    }

    [Fact]
    public void Both_faces_share_the_spherometers_errors() => AssertResult(-10.005547, 0.0280011, Assess(PlusFive with
    {
        Front = new Face.OfSag(Given.Of(0.1242, 0.0002)),
        Back = new Face.OfSag(Given.Of(-0.7833, 0.0002)),
        BallSpacing = Given.Of(14, 0.02),
        BallRadius = Given.Of(1.5, 0.001),
        Thickness = Given.Of(1.2, 0.002),
    }).Findings[0].Result);

    [Fact]
    public void A_cylinder_has_two_powers_and_the_shared_face_drops_out_of_their_difference()
    {
        var lens = Assess(PlusFive with
        {
            Front = Radius(60, 0.05),
            FrontCross = Radius(140, 0.1),
            Back = Radius(130, 1),
            Thickness = Given.Of(3, 0.01),
            Tolerance = 0.5,
        });
        Assert.Equal(4.851546, lens.Findings[0].Result.Value, 1e-6);
        Assert.Equal(-0.259946, lens.Findings[1].Result.Value, 1e-6);
        AssertResult(5.111492, 0.0085482, lens.Extras.Single(extra => extra.Key == "cylinder").Result!.Value);

        // The cross meridian has no nominal power, so the lens as a whole cannot pass.
        Assert.Equal((Verdict.Pass, Verdict.Undecided), (lens.Findings[0].Decision.Verdict, lens.Verdict));
    }

    [Fact]
    public void A_prism_has_its_power_in_prism_dioptres() =>
        AssertResult(4.967234, 0.0054675, Assess(new() { Apex = Given.Of(5.4, 0.005), Material = PlusFive.Material }).Findings[0].Result);

    [Theory]
    [InlineData(0, 0.0042687)]
    [InlineData(0.9, 0.0013520)]
    public void A_scanned_back_changes_sign_and_keeps_its_correlation(double correlation, double uncertainty)
    {
        // A rig error that lengthens both radii lowers the convex face's curvature and raises the concave one's.
        var (front, back) = (new Input("c", 1 / 58.996, 0.02 / 58.996 / 58.996), new Input("c", -1 / 132.6, 0.1 / 132.6 / 132.6));
        var covariance = -correlation * front.StandardUncertainty * back.StandardUncertainty;
        var result = Assess(PlusFive with
        {
            Front = new Scan("a", front, covariance),
            Back = new Scan("b", back, covariance),
            Thickness = Given.Of(1.4, 0),
            Material = new(1.5236, null, 0),
        }).Findings[0].Result;
        Assert.Equal(4.9994, result.Value, 1e-4);
        Assert.Equal(uncertainty, result.StandardUncertainty, 1e-7);
    }

    [Fact]
    public void A_scanned_flat_enters_by_its_curvature()
    {
        var flat = new Scan("a", new("c", 0, 1e-5), 0);
        var line = Assess(PlusFive with { Back = flat }).Findings[0].Budget.Single(line => line.Name == "1/r2");
        Assert.Equal(1000 * 0.5236 * 1e-5, line.Contribution, 1e-9);
    }

    [Theory]
    [InlineData(0.3, "r1", new[] { 0.80 })]
    [InlineData(0.05, "r1 r2", new[] { 0.11, 0.58 })]
    public void An_undecided_lens_names_the_uncertainties_that_would_decide_it(double tolerance, string names, double[] needed)
    {
        var advice = Assess(PlusFive with { Tolerance = tolerance }).Findings[0].Advice!;
        Assert.Equal("r1", advice.Dominant.Name);
        Assert.Equal(names.Split(' ').Zip(needed), advice.Needs.Select(need => (need.Input.Name, need.Uncertainty)));
    }

    [Fact]
    public void Following_the_advice_decides_the_lens() => Gen.Select(Gen.Double[4.7, 5.3], Gen.Double[0.01, 0.25]).Sample(
        (nominal, tolerance) =>
        {
            var lens = PlusFive with { Nominal = nominal, Tolerance = tolerance };
            var needs = Assess(lens).Findings[0].Advice!.Needs.ToDictionary(need => need.Input.Name, need => need.Uncertainty);
            Assert.NotEqual(Verdict.Undecided, Assess(lens with
            {
                Front = Radius(58.996, needs.GetValueOrDefault("r1", 1.92)),
                Back = Radius(132.6, needs.GetValueOrDefault("r2", 2.85)),
                Thickness = Given.Of(1.4, needs.GetValueOrDefault("t", 0.01)),
                Material = new(1.5236, null, needs.GetValueOrDefault("n", 0.0003)),
            }).Verdict);
        },
        seed: "0000000000aa",
        threads: 1);

    [Fact]
    public void What_was_not_stated_is_assumed_aloud_and_is_not_zero()
    {
        var lens = Assess(PlusFive with { Thickness = new([1.4, 1.4, 1.4]), Material = new(null, Glass.Named("N-K5")) });
        Assert.Equal(["uncertainty-assumed", "wavelength-assumed", "uncertainty-assumed"], lens.Warnings.Select(warning => warning.Code));
        Assert.Equal([0.05 / Math.Sqrt(3), 0.0003], lens.Findings[0].Budget.Skip(2).Select(line => line.StandardUncertainty!.Value));
    }

    [Fact]
    public void A_radius_with_the_wrong_sign_is_pointed_out() =>
        Assert.Contains("sign of r2", Assert.Single(Assess(PlusFive with { Back = Radius(-132.6, 2.85) }).Warnings).Message, StringComparison.Ordinal);

    [Fact]
    public void A_plate_has_no_focal_length()
    {
        var plate = Assess(PlusFive with { Front = Radius(double.PositiveInfinity, 0), Back = Radius(double.PositiveInfinity, 0) });
        Assert.Equal(0, plate.Findings[0].Result.Value);
        Assert.All(plate.Extras, extra => Assert.Null(extra.Result));
        Assert.Equal("no-uncertainty", Assert.Single(plate.Warnings).Code);
    }

    private static Face.OfRadius Radius(double value, double uncertainty) => new(Given.Of(value, uncertainty));

    private static Assessment Assess(LensDescription lens) => new LensAssessor(new(new DecisionRule())).Assess(lens);

    private static void AssertResult(double value, double uncertainty, Quantity result)
    {
        Assert.Equal(value, result.Value, 1e-6);
        Assert.Equal(uncertainty, result.StandardUncertainty, 1e-7);
    }

    private sealed record Scan(string Id, Input Curvature, double Covariance) : Face.OfScan(Id, Curvature)
    {
        public override double CovarianceWith(OfScan other) => Covariance;
    }
}
