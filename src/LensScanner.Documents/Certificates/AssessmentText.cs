using LensScanner.Metrology.LensPower;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Certificates;

/// <summary>Results and verdicts in words, the same in the terminal and on a certificate.</summary>
internal static class AssessmentText
{
    public static string Word(this Verdict verdict) => verdict.ToString().ToLowerInvariant();

    public static string KindName(this Assessment item) => item.Kind switch
    {
        ItemKind.Spherical => "Spherical lens",
        ItemKind.Cylindrical => "Cylindrical lens",
        ItemKind.Prism => "Prism",
        _ => "Optical surface",
    };

    public static string Title(this Assessment item) =>
        item.Name.Length == 0 ? item.KindName() : $"{item.Name} ({item.KindName().ToLowerInvariant()})";

    public static TextTable Summary(this IReadOnlyList<Assessment> items) => new(
        ["Item", "Verdict", "Result ± U", "k", "Tolerance", "Conforms"],
        [.. items.SelectMany(item => item.Findings.Select((finding, meridian) => new[]
        {
            (item.Name.Length > 0 ? item.Name : item.KindName()) + (meridian > 0 ? ", cross meridian" : ""),
            finding.Decision.Verdict.Word(),
            finding.Result.ToString(),
            Invariant($"{finding.Result.CoverageFactor:F2}"),
            finding.Decision.Tolerance?.ToString() ?? "none",
            finding.Decision.Probability is { } probability ? Percent(probability) : "",
        }))],
        TextColumns: 2);

    public static IEnumerable<(string Name, string Value)> Facts(this Assessment item) =>
    [
        .. item.Extras.Select(extra => (extra.Name, extra.Result?.ToString() ?? "too near infinity to state")),
        .. item.Material is { } material ? [("Glass", material)] : Array.Empty<(string, string)>(),
        .. item.Faces.Where(face => face.Face is Face.OfScan).Select(face => ($"Scan of the {face.Place}", ((Face.OfScan)face.Face).Id)),
    ];

    /// <summary>The verdict, its grounds, and what would settle an undecided one.</summary>
    public static string Explanation(this Finding finding)
    {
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
    private static string Percent(double probability) => probability switch
    {
        > 0.999 => "> 99.9 %",
        < 0.001 => "< 0.1 %",
        _ => Invariant($"{100 * probability:F1} %"),
    };
}
