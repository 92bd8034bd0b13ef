using System.Text.Json;
using LensScanner.Metrology;

namespace LensScanner.Documents.Certificates;

internal static class CertificateDocuments
{
    /// <summary>The page and the Digital Calibration Certificate, which are the customer's; and the JSON record, which is the laboratory's.</summary>
    public static CertificateFiles Render(Certificate certificate)
    {
        Warning[] gaps = certificate.Incompleteness() is { } notice ? [new(CertificateWording.IncompleteCode, notice)] : [];
        var shown = certificate with
        {
            Items = [.. certificate.Items.Select(item => item with
            {
                Warnings = item.Warnings.ForCustomer(),
                Findings = [.. item.Findings.Select(finding => finding with { Advice = null })],
            })],
        };
        return new(shown.ToHtml(), shown.ToXml(), ToStoredJson(new CertificateAnswer(certificate, gaps)));
    }

    /// <summary>A file that never changes must not claim that nothing replaces it.</summary>
    public static string ToStoredJson(CertificateAnswer record)
    {
        var json = JsonSerializer.SerializeToNode(record, AnswerJson.Indented)!.AsObject();
        json.Remove(JsonNamingPolicy.CamelCase.ConvertName(nameof(record.ReplacedBy)));
        return json.ToJsonString(AnswerJson.Indented);
    }
}
