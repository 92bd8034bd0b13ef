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

        page.Facts(Particulars(certificate)).Correction(certificate.Order, certificate.Changes).Section("Results");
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

    /// <summary>The section that a correction begins with (ISO/IEC 17025, 7.8.8).</summary>
    public static ReportPage Correction(this ReportPage page, Order order, IReadOnlyList<CertificateChange> changes)
    {
        if (order.Replaces is null)
        {
            return page;
        }

        page.Section("Correction").Paragraph($"This certificate replaces certificate {order.Replaces}, which is no longer valid.")
            .Facts([("Reason", order.Reason ?? NotStated)]);
        return changes.Count == 0 ? page : page.Table(changes.ToTable());
    }

    /// <summary>A stored page as it is shown once it has been replaced: with a notice, its results struck out, and a mark on every sheet.</summary>
    public static string MarkedAsReplaced(string html, string successor)
    {
        const string Main = "<main>\n";
        var style = $$"""
            .replaced { padding: .6rem 1rem; border: 3px solid #b91c1c; border-radius: 6px; background: #fee2e2; color: #7f1d1d; font-size: 1.1rem; font-weight: 700; }
            .headline strong { text-decoration: line-through; }
            @page { @top-center { content: "REPLACED by certificate {{successor}}"; color: #b91c1c; font: bold 11pt system-ui, sans-serif; } }

            """;
        html = html.Insert(html.IndexOf("</style>", StringComparison.Ordinal), style);
        return html.Insert(html.IndexOf(Main, StringComparison.Ordinal) + Main.Length, $"<p class=\"replaced\" role=\"note\">{Replaced(successor)}</p>\n");
    }

    private static IEnumerable<(string Name, string Value)> Particulars(Certificate certificate)
    {
        var lab = certificate.Laboratory;
        var order = certificate.Order;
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
                page.Paragraph($"{finding.Name}: {finding.Result} ({finding.Result.CoverageText()}). {(item.Deciding().Contains(finding) ? finding.Explanation() : "")}");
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
        @page { @bottom-left { content: "Certificate {{certificate.Number}}"; font: 9pt system-ui, sans-serif; } }
        @media print {
          body { font-size: 9.5pt; line-height: 1.35; }
          table { overflow-wrap: anywhere; }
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
