using LensScanner.Documents.Reports;
using LensScanner.Metrology.LensPower;
using static LensScanner.Documents.Certificates.CertificateWording;

namespace LensScanner.Documents.Certificates;

/// <summary>A certificate as a page to print.</summary>
internal static class CertificatePage
{
    public static string ToHtml(this Certificate certificate)
    {
        var page = new ReportPage($"Calibration certificate {certificate.Number}", certificate.Subject);
        foreach (var notice in new[] { certificate.IsSimulated ? Simulated : null, certificate.Incompleteness() }.OfType<string>())
        {
            page.Banner(notice);
        }

        page.Facts(Particulars(certificate)).Section("Results");
        if (certificate.Items is [{ Findings: [var only] }])
        {
            page.Headline(only.Result.ToString(), $"{only.Name}; {only.Result.CoverageText()}").Paragraph(only.Explanation());
        }
        else
        {
            page.Table(certificate.Items.Summary());
        }

        page.Warnings([.. certificate.Items.Warnings()])
            .Facts([("Uncertainty", UncertaintyStatement), ("Decision rule", certificate.DecisionRule()), ("Scope", Scope)])
            .Section("Method").Facts(certificate.Methods())
            .Section("Conditions").Facts(certificate.Conditions())
            .Section("Traceability").Facts(certificate.Traceability())
            .Section("Authorisation")
            .Facts([("Authorised by", certificate.Laboratory.Signatory ?? NotStated), ("Signature", new string('_', 40))]);
        foreach (var item in certificate.Items)
        {
            AddBudget(page, item, isAlone: certificate.Items is [{ Findings.Count: 1 }]);
        }

        var html = page.Paragraph("End of certificate.").ToHtml();
        return html.Insert(html.IndexOf("</style>", StringComparison.Ordinal), PrintStyle(certificate));
    }

    private static IEnumerable<(string Name, string Value)> Particulars(Certificate certificate)
    {
        var (lab, order) = (certificate.Laboratory, certificate.Order);
        var contact = string.Join(", ", new[] { lab.Name, lab.Address, lab.Country, lab.Email }.OfType<string>());
        (string Name, string? Value)[] facts =
        [
            ("Laboratory", contact.Length > 0 ? contact : NotStated),
            ("Accreditation", lab.Accreditation),
            ("Customer", order.Customer ?? NotStated),
            ("Item", certificate.Subject),
            ("Measured", certificate.Measured is var (first, last)
                ? (first == last ? Day(first) : $"{Day(first)} to {Day(last)}") + ", at the laboratory"
                : NotStated),
            ("Issued", certificate.IssueDay()),
            ("Replaces", order.Replaces),
        ];
        return facts.Where(fact => fact.Value is not null).Select(fact => (fact.Name, fact.Value!));
    }

    private static void AddBudget(ReportPage page, Assessment item, bool isAlone)
    {
        page.Section($"Budget: {item.Title()}");
        foreach (var finding in item.Findings)
        {
            if (!isAlone)
            {
                page.Paragraph($"{finding.Name}: {finding.Result} ({finding.Result.CoverageText()}). {finding.Explanation()}");
            }

            page.Table(finding.Budget.ToTable(finding.Result.Unit));
            if (finding.MonteCarlo is { } trials)
            {
                page.Paragraph($"Monte Carlo (JCGM 101): {trials.Describe(finding.Result)}");
            }
        }

        page.Facts(item.Facts());
    }

    /// <summary>Every sheet names its certificate and its place in it (ISO/IEC 17025, 7.8.2.1 d), and says if it is simulated.</summary>
    private static string PrintStyle(Certificate certificate) => $$"""
        dl { grid-template-columns: min(12rem, 35%) 1fr; break-inside: avoid; }
        @page {
          margin: 18mm;
          @bottom-left { content: "Certificate {{certificate.Number}}"; font: 9pt system-ui, sans-serif; }
          @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 9pt system-ui, sans-serif; }
        }
        @media print {
          body { font-size: 9.5pt; line-height: 1.35; }
          table { font-size: 8.5pt; overflow-wrap: anywhere; }
          th, td { padding: .15rem .4rem; }
          .table { overflow: visible; }
          h2 { margin-top: 1.1rem; }
          h2 + p { break-after: avoid; }
          h2 + p + .table, h2 + .table { break-inside: avoid; break-after: avoid; }
        }

        """ + (certificate.IsSimulated ? """
        body::after {
          content: "SIMULATED"; position: fixed; top: 42%; left: 0; right: 0; text-align: center; white-space: nowrap;
          transform: rotate(-35deg); font-size: min(15vw, 8rem); font-weight: 800; color: rgb(200 30 30 / 16%); pointer-events: none;
        }

        """ : "");
}
