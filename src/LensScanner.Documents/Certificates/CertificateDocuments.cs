using LensScanner.Metrology;

namespace LensScanner.Documents.Certificates;

internal static class CertificateDocuments
{
    /// <summary>The page, the Digital Calibration Certificate and the JSON record.</summary>
    public static CertificateFiles Render(Certificate certificate)
    {
        Warning[] gaps = certificate.Incompleteness() is { } notice ? [new(CertificateWording.IncompleteCode, notice)] : [];
        return new(certificate.ToHtml(), certificate.ToXml(), AnswerJson.Write(new CertificateAnswer(certificate, gaps)));
    }
}
