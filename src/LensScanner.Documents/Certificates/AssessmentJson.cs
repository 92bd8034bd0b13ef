using System.Text.Json.Nodes;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using static LensScanner.Documents.Json.ResultJson;

namespace LensScanner.Documents.Certificates;

/// <summary>The JSON of <c>power</c> and of a certificate. Scripts rely on these keys.</summary>
internal static class AssessmentJson
{
    public static JsonObject ToJson(this IReadOnlyList<Assessment> items, ToleranceScheme scheme, params Warning[] general) => new()
    {
        [items is [{ Kind: ItemKind.Surface }] ? "surfaces" : "lenses"] = items.Select(ToJson).ToJsonArray(),
        ["simulated"] = items.Any(item => item.IsSimulated),
        ["decisionRule"] = new JsonObject
        {
            ["guardBand"] = scheme.Rule.GuardBand,
            ["statement"] = scheme.Rule.Statement,
            ["specification"] = scheme.Name,
        },
        ["warnings"] = general.Concat(items.Warnings()).ToJson(),
    };

    public static JsonObject ToJson(this Certificate certificate, int version)
    {
        var json = new JsonObject
        {
            ["version"] = version,
            ["number"] = certificate.Number,
            ["issued"] = Invariant($"{certificate.Issued:yyyy-MM-dd'T'HH:mm:sszzz}"),
            ["item"] = certificate.Subject,
            ["laboratory"] = certificate.Laboratory.Name,
            ["customer"] = certificate.Order.Customer,
            ["replaces"] = certificate.Order.Replaces,
            ["scans"] = certificate.Scans.Select(scan => (JsonNode)scan.Id).ToJsonArray(),
            ["verdict"] = Assessment.Overall(certificate.Items.SelectMany(item => item.Findings)).Word(),
        };
        Warning[] gaps = certificate.Incompleteness() is { } notice ? [new(CertificateWording.IncompleteCode, notice)] : [];
        return json.With(certificate.Items.ToJson(certificate.Scheme, gaps));
    }

    /// <summary>Each warning once, with the items that it concerns unless that is all of them.</summary>
    public static IEnumerable<Warning> Warnings(this IReadOnlyList<Assessment> items) => items
        .SelectMany(item => item.Warnings.Distinct().Select(warning => (item.Name, Warning: warning)))
        .GroupBy(pair => pair.Warning, pair => pair.Name)
        .Select(names => names.Count() == items.Count
            ? names.Key
            : names.Key with { Message = $"{string.Join(", ", names)}: {names.Key.Message}" });

    private static JsonObject ToJson(Assessment item)
    {
        var json = new JsonObject { ["name"] = item.Name, ["kind"] = item.Kind.ToString().ToLowerInvariant() };
        var key = item.Kind != ItemKind.Surface ? "power" : item.Findings[0].Result.Unit == "mm" ? "radius" : "curvature";
        Add(json, key, item.Findings[0]);
        json["verdict"] = item.Verdict.Word();
        foreach (var extra in item.Extras)
        {
            json[extra.Key] = extra.Result?.ToJson();
        }

        if (item.Kind == ItemKind.Cylindrical)
        {
            json["meridians"] = item.Findings.Select(finding => Add([], key, finding)).ToJsonArray();
        }

        json["glass"] = item.Material;
        json["scans"] = item.Scans.Select(scan => (JsonNode)scan.Id).ToJsonArray();
        json["warnings"] = item.Warnings.ToJson();
        return json;
    }

    private static JsonObject Add(JsonObject json, string key, Finding finding)
    {
        json[key] = finding.Result.ToJson();
        json["nominal"] = Number(finding.Nominal);
        json["tolerance"] = finding.Decision.Tolerance is { } limits ? new JsonArray(Number(limits.Lower), Number(limits.Upper)) : null;
        json["verdict"] = finding.Decision.Verdict.Word();
        json["probabilityOfConformity"] = Number(finding.Decision.Probability);
        json["explanation"] = finding.Explanation();
        json["dominantInput"] = finding.Advice?.Dominant.Name;
        json["needed"] = (finding.Advice?.Needs ?? [])
            .Select(need => new JsonObject { ["name"] = need.Input.Name, ["u"] = need.Uncertainty, ["unit"] = need.Input.Unit }).ToJsonArray();
        json["budget"] = finding.Budget.ToJson();
        json["monteCarlo"] = finding.MonteCarlo?.ToJson(finding.Result);
        return json;
    }
}
