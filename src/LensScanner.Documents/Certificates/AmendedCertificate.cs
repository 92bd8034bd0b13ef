using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using LensScanner.Documents.Reports;
using LensScanner.Metrology;
using static LensScanner.Documents.Certificates.CertificateWording;

namespace LensScanner.Documents.Certificates;

/// <summary>
/// Draws a correction of a certificate's particulars from the original's own files, so that its results, budgets and method stay to the
/// letter, whichever release issued it and whether or not its inputs still exist.
/// </summary>
internal static partial class AmendedCertificate
{
    public static CertificateFiles Render(Amendment amendment)
    {
        var original = amendment.Record;
        var order = amendment.Order;
        var gaps = original.Warnings.Where(warning => warning.Code == IncompleteCode).Select(warning => StillIncomplete(warning.Message, order)).OfType<string>();
        var record = original with
        {
            Number = amendment.Number,
            Issued = CertificateAnswer.TimeText(amendment.Issued),
            Item = order.Item ?? original.Item,
            Customer = order.Customer,
            Replaces = order.Replaces,
            Order = order,
            Warnings = [.. gaps.Select(notice => new Warning(IncompleteCode, notice)), .. original.Warnings.Where(warning => warning.Code != IncompleteCode)],
        };
        record = record with { Changes = CertificateChange.Between(original, record) };
        return new(Page(amendment, record), Xml(amendment, record), CertificateDocuments.ToStoredJson(record));
    }

    private static string? Gaps(CertificateAnswer record) => record.Warnings.FirstOrDefault(warning => warning.Code == IncompleteCode)?.Message;

    /// <summary>Users' text is escaped on the page, so only the page's own markup can match.</summary>
    private static string Page(Amendment amendment, CertificateAnswer record)
    {
        var original = amendment.Record;
        var title = $"Calibration certificate {record.Number}";
        var html = amendment.Original.Html
            .Replace($"<title>Calibration certificate {original.Number}</title>", $"<title>{title}</title>", StringComparison.Ordinal)
            .Replace($"content: \"Certificate {original.Number}\"", $"content: \"Certificate {record.Number}\"", StringComparison.Ordinal);
        html = Header().Replace(html, _ => $"<header><h1>{title}</h1><p>{WebUtility.HtmlEncode(record.Item)}</p></header>");
        if (Gaps(original) is { } gaps)
        {
            var remaining = Gaps(record) is { } notice ? Markup(page => page.Banner(notice)) : "";
            html = html.Replace(Markup(page => page.Banner(gaps)), remaining, StringComparison.Ordinal);
        }

        html = WithFact(html, "Customer", record.Customer);
        html = WithFact(html, "Item", record.Item);
        html = WithFact(html, "Ambient", record.Order!.Conditions);
        html = IssueFacts().Replace(html, $"<dt>Issued</dt><dd>{record.IssueDay()}</dd><dt>Replaces</dt><dd>{original.Number}</dd>");

        // Release 0.1.0 printed the operator's warnings.
        html = Remarks().Replace(html, _ => Markup(page => page.Warnings(record.Warnings.ForCustomer())));
        return UpToResults().Replace(html, _ => Markup(page => page.Correction(record.Order, record.Changes).Section("Results")), count: 1);
    }

    private static string WithFact(string html, string name, string? value) => value is null
        ? html
        : Regex.Replace(html, $"<dt>{name}</dt><dd>[^<]*</dd>", _ => $"<dt>{name}</dt><dd>{WebUtility.HtmlEncode(value)}</dd>");

    private static string Markup(Func<ReportPage, ReportPage> draw) => draw(new ReportPage("", "")).Body;

    private static string Xml(Amendment amendment, CertificateAnswer record)
    {
        var dcc = CertificateXml.Dcc;
        var root = XDocument.Parse(amendment.Original.Xml).Root!;
        var administration = root.Element(dcc + "administrativeData")!;
        var core = administration.Element(dcc + "coreData")!;
        core.SetElementValue(dcc + "uniqueIdentifier", record.Number);
        core.SetElementValue(dcc + "issueDate", record.IssueDay());
        core.Elements(dcc + "reportAmendedSubstituted").Remove();
        core.Add(CertificateXml.Substitution(record.Order!));
        administration.Element(dcc + "items")!.Element(dcc + "name")!.ReplaceWith(CertificateXml.Name(record.Item));
        administration.Element(dcc + "customer")!.ReplaceWith(CertificateXml.Customer(record.Order!));

        var statements = administration.Element(dcc + "statements")!;
        Named(statements.Elements(), "Incomplete", "Replaces", "Reason for the correction", "Changed").Remove();
        Named(statements.Elements(), "Uncertainty").First()
            .AddBeforeSelf(CertificateXml.Statements([("Incomplete", Gaps(record)), .. CorrectionStatements(record.Order!, record.Changes)]));
        if (record.Order!.Conditions is { } conditions)
        {
            Named(root.Descendants(dcc + "influenceCondition"), "Ambient").First().ReplaceWith(CertificateXml.Condition("Ambient", conditions));
        }

        foreach (var (result, item) in root.Descendants(dcc + "measurementResult").ToList().Zip(record.Items()))
        {
            result.Elements(dcc + "description").Remove();
            result.Element(dcc + "name")!.AddAfterSelf(CertificateXml.Remarks(item.Warnings.ForCustomer()));
        }

        return CertificateXml.ToText(root);

        List<XElement> Named(IEnumerable<XElement> elements, params string[] names) => [.. elements.Where(element => names.Contains(element.Element(dcc + "name")!.Value))];
    }

    [GeneratedRegex("<header>.*?</header>", RegexOptions.Singleline)]
    private static partial Regex Header();

    [GeneratedRegex("<dt>Issued</dt><dd>[^<]*</dd>(<dt>Replaces</dt><dd>[^<]*</dd>)?")]
    private static partial Regex IssueFacts();

    [GeneratedRegex("<ul class=\"warnings\">.*?</ul>\n", RegexOptions.Singleline)]
    private static partial Regex Remarks();

    /// <summary>The heading of the results, with the original's own correction if it has one.</summary>
    [GeneratedRegex("(<h2>Correction</h2>.*?)?<h2>Results</h2>\n", RegexOptions.Singleline)]
    private static partial Regex UpToResults();
}
