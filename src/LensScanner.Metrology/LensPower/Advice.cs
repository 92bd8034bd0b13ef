using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

/// <summary>What holds an undecided result back.</summary>
/// <param name="Needs">
/// Inputs with the uncertainties that would decide the same value. Only the dominant one, if that is enough.
/// Empty where there is no tolerance, or the value lies on a limit.
/// </param>
internal sealed record Advice(Input Dominant, IReadOnlyList<(Input Input, double Uncertainty)> Needs)
{
    /// <returns>Null for a result that is decided, or has no uncertainty.</returns>
    public static Advice? For(Evaluation evaluation, Decision decision, DecisionRule rule)
    {
        var inputs = evaluation.Inputs;
        var all = Enumerable.Range(0, inputs.Count).ToList();
        var dominant = all.MaxBy(Contribution);
        if (decision.Verdict != Verdict.Undecided || Contribution(dominant) == 0)
        {
            return null;
        }

        if (decision.DecidingUncertainty is not > 0)
        {
            return new(inputs[dominant], []);
        }

        // The chosen inputs' contributions are cut to one ceiling. Bisection finds it, as correlations and k shift with it.
        var chosen = Decides([dominant], 0) ? [dominant] : all;
        var (enough, tooHigh) = (0.0, Contribution(dominant));
        for (var step = 0; step < 40; step++)
        {
            var middle = (enough + tooHigh) / 2;
            (enough, tooHigh) = Decides(chosen, middle) ? (middle, tooHigh) : (enough, middle);
        }

        var cut = chosen.Where(i => enough > 0 && Contribution(i) > enough).OrderByDescending(Contribution);
        return new(inputs[dominant], [.. cut.Select(i => (inputs[i], RoundedDown(enough / Math.Abs(evaluation.Sensitivities[i]))))]);

        double Contribution(int i) => evaluation.Budget[i].Contribution;

        bool Decides(List<int> lowered, double ceiling)
        {
            var weakened = evaluation.Sensitivities.Select((sensitivity, i) =>
                lowered.Contains(i) && Contribution(i) > ceiling ? sensitivity * ceiling / Contribution(i) : sensitivity);
            var result = Gum.Combine(evaluation.Result.Value, [.. weakened], inputs, "").Result;
            return rule.Decide(result, decision.Tolerance).Verdict != Verdict.Undecided;
        }
    }

    /// <summary>To two digits, so that the figure as printed is still enough.</summary>
    private static double RoundedDown(double value)
    {
        var scale = Math.Pow(10, 1 - Math.Floor(Math.Log10(value)));
        return Math.Floor(value * scale) / scale;
    }
}
