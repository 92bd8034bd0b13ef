using LensScanner.Metrology.LensPower;

namespace LensScanner.Documents.Certificates;

/// <summary>Results and verdicts in words, the same in the terminal and on a certificate.</summary>
internal static class AssessmentText
{
    public static TextTable Summary(this IReadOnlyList<Assessment> items) => new(
        ["Item", "Verdict", "Result ± U", "k", "Tolerance", "Conforms"],
        [.. items.SelectMany(item => item.Findings.Select(finding => new[]
        {
            (item.Name.Length > 0 ? item.Name : item.KindName()) + Qualifier(item, finding),
            item.Deciding().Contains(finding) ? finding.Decision.Verdict.Word() : "not judged",
            finding.Result.ToString(),
            Invariant($"{finding.Result.CoverageFactor:F2}"),
            finding.Decision.Tolerance?.ToString() ?? "none",
            finding.Decision.Probability is { } probability ? VerdictText.Percent(probability) : "",
        }))],
        TextColumns: 2);

    public static TextTable ToTable(this IReadOnlyList<CertificateChange> changes) =>
        new(["Changed", "Was", "Is now"], [.. changes.Select(change => new[] { change.Name, change.Was, change.Now })], TextColumns: 3);

    public static IEnumerable<(string Name, string Value)> Facts(this Assessment item) =>
    [
        .. item.Extras.Select(extra => (extra.Name, extra.Result?.ToString() ?? "too large to state")),
        .. item.Material is { } material ? [("Glass", material)] : Array.Empty<(string, string)>(),
        .. item.Faces.Where(face => face.Face is Face.OfScan).Select(face => ($"Scan of the {face.Place}", ((Face.OfScan)face.Face).Id)),
    ];

    private static string Qualifier(Assessment item, Finding finding) => item switch
    {
        { Findings.Count: 1 } => "",
        { Kind: ItemKind.Cylindrical } => ReferenceEquals(finding, item.Findings[0]) ? "" : ", cross meridian",
        _ => $", {finding.Name.ToLowerInvariant()}",
    };
}
