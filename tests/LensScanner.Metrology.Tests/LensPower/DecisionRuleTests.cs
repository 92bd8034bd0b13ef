using CsCheck;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests.LensPower;

public class DecisionRuleTests
{
    private static readonly Tolerance Limits = Tolerance.Around(50, 0.1);

    // The probabilities are scipy.stats.norm's.
    [Theory]
    [InlineData(50.00, Verdict.Pass, 1)]
    [InlineData(50.07, Verdict.Pass, 0.998650)]
    [InlineData(50.09, Verdict.Undecided, 0.841345)]
    [InlineData(50.11, Verdict.Undecided, 0.158655)]
    [InlineData(50.13, Verdict.Fail, 0.001350)]
    [InlineData(49.86, Verdict.Fail, 0.000032)]
    public void A_guard_band_lies_on_each_side_of_a_limit(double value, Verdict verdict, double probability)
    {
        var decision = new DecisionRule().Decide(Quantity.Of(value, 0.01, "mm"), Limits);
        Assert.Equal(verdict, decision.Verdict);
        Assert.Equal(probability, decision.Probability!.Value, 1e-6);
    }

    [Fact]
    public void Few_degrees_of_freedom_lower_the_probability() =>
        Assert.Equal(0.979994, new DecisionRule().Decide(Quantity.Of(50.07, 0.01, "mm", 4), Limits, 4).Probability!.Value, 1e-6);

    [Fact]
    public void With_no_tolerance_or_no_finite_result_nothing_is_decided()
    {
        Assert.Equal(new Decision(Verdict.Undecided, null), new DecisionRule().Decide(Quantity.Of(50, 0.01, "mm"), null));
        Assert.Equal(new Decision(Verdict.Undecided, Limits), new DecisionRule().Decide(Quantity.Of(double.NaN, 0.01, "mm"), Limits));
    }

    [Fact]
    public void Simple_acceptance_ignores_the_uncertainty()
    {
        Assert.Equal(Verdict.Pass, new DecisionRule(0).Decide(Quantity.Of(50.09, 5, "mm"), Limits).Verdict);
        Assert.Equal(Verdict.Fail, new DecisionRule(0).Decide(Quantity.Of(50.11, 5, "mm"), Limits).Verdict);
    }

    [Fact]
    public void A_tolerance_may_have_one_limit()
    {
        var decision = new DecisionRule().Decide(Quantity.Of(50.07, 0.01, "mm"), new Tolerance(double.NegativeInfinity, 50.1));
        Assert.Equal(Verdict.Pass, decision.Verdict);
        Assert.Equal(0.998650, decision.Probability!.Value, 1e-6);
    }

    [Fact]
    public void The_deciding_uncertainty_is_where_the_verdict_changes() =>
        Gen.Select(Gen.Double[49.7, 50.3], Gen.Double[0.5, 3]).Where((value, _) => Math.Abs(Limits.Margin(value)) > 1e-6).Sample(
            (value, guardBand) =>
            {
                var rule = new DecisionRule(guardBand);
                var deciding = rule.Decide(Quantity.Of(value, 1, "mm"), Limits).DecidingUncertainty!.Value;
                Assert.NotEqual(Verdict.Undecided, rule.Decide(Quantity.Of(value, 0.999 * deciding, "mm"), Limits).Verdict);
                Assert.Equal(Verdict.Undecided, rule.Decide(Quantity.Of(value, 1.001 * deciding, "mm"), Limits).Verdict);
            },
            seed: "0000000000aa",
            threads: 1);

    [Fact]
    public void Senseless_limits_are_refused()
    {
        Assert.Throws<BadInputException>(() => new Tolerance(2, 1));
        Assert.Throws<BadInputException>(() => Tolerance.Around(5, 0));
        Assert.Throws<BadInputException>(() => Tolerance.Around(double.PositiveInfinity, 1));
        Assert.Throws<BadInputException>(() => new DecisionRule(-1));
    }
}
