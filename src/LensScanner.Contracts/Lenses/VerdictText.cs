using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Contracts;

/// <summary>The words that an answer carries about an item and its verdict.</summary>
internal static class VerdictText
{
    public static string KindName(this Assessment item) => item.Kind switch
    {
        ItemKind.Spherical => "Spherical lens",
        ItemKind.Cylindrical => "Cylindrical lens",
        ItemKind.Prism => "Prism",
        _ => "Optical surface",
    };

    public static string Title(this Assessment item) =>
        item.Name.Length == 0 ? item.KindName() : $"{item.Name} ({item.KindName().ToLowerInvariant()})";

    /// <summary>The findings that make its verdict. Beside a judged radius, a power that has no tolerance is only reported.</summary>
    public static IReadOnlyList<Finding> Deciding(this Assessment item) =>
        item is { Kind: ItemKind.Spherical, Findings: [var radius, { Decision.Tolerance: null }] } ? [radius] : item.Findings;

    /// <summary>Each warning once, with the items that it concerns unless that is all of them.</summary>
    public static IEnumerable<Warning> Warnings(this IReadOnlyList<Assessment> items) => items
        .SelectMany(item => item.Warnings.Distinct().Select(warning => (item.Name, Warning: warning)))
        .GroupBy(pair => pair.Warning, pair => pair.Name)
        .Select(names => names.Count() == items.Count
            ? names.Key
            : names.Key with { Message = $"{string.Join(", ", names)}: {names.Key.Message}" });

    /// <summary>The verdict, its grounds, and what would settle an undecided one.</summary>
    public static string Explanation(this Finding finding)
    {
        if (finding.IsWithheld)
        {
            return "Undecided: conformity is not decidable, as a warning says that the result may be wrong by more than U.";
        }

        var decision = finding.Decision;
        var verdict = decision.Verdict switch
        {
            Verdict.Pass => "Pass: it conforms to",
            Verdict.Fail => "Fail: it does not conform to",
            _ => "Undecided: conformity is not decidable against",
        };
        var grounds = decision is { Tolerance: { } limits, Probability: { } probability }
            ? $"{verdict} the tolerance of {limits} {finding.Result.Unit} (probability of conformity {Percent(probability)})."
            : "Undecided: conformity is not decidable, as no tolerance applies.";
        return finding.Advice is { } advice ? $"{grounds} {Describe(advice, finding)}" : grounds;
    }

    private static string Describe(Advice advice, Finding finding)
    {
        var dominant = $"The largest part of the uncertainty comes from {advice.Dominant.Name}.";
        if (advice.Needs.Count == 0)
        {
            return finding.Decision.Tolerance is null ? dominant : $"{dominant} The value lies on a limit, where no uncertainty is small enough.";
        }

        var needs = advice.Needs.Select(need =>
            $"u({need.Input.Name}) from {Significant(need.Input.StandardUncertainty)} to {Significant(need.Uncertainty)} {need.Input.Unit}".TrimEnd());
        var outcome = finding.Decision.Tolerance!.Margin(finding.Result.Value) > 0 ? "pass" : "fail";
        return $"{dominant} Lower {string.Join(" and ", needs)}, and the same value would be a {outcome}.";
    }

    /// <summary>Never 0 or 100 %, which the tails of an assumed distribution cannot vouch for.</summary>
    public static string Percent(double probability) => probability switch
    {
        > 0.999 => "> 99.9 %",
        < 0.001 => "< 0.1 %",
        _ => Invariant($"{100 * probability:F1} %"),
    };
}
