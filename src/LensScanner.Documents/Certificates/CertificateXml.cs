using System.Xml;
using System.Xml.Linq;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Documents.Certificates.CertificateWording;

namespace LensScanner.Documents.Certificates;

/// <summary>A certificate as PTB's Digital Calibration Certificate 3.3.0, with its quantities in D-SI 2.2.1.</summary>
internal static class CertificateXml
{
    /// <summary>The schema demands a country. ISO 3166-1 leaves this code to users, who take it to mean unknown.</summary>
    private const string UnknownCountry = "ZZ";

    private static readonly XNamespace Si = "https://ptb.de/si";

    public static XNamespace Dcc { get; } = "https://ptb.de/dcc";

    public static string ToXml(this Certificate certificate) => ToText(Element(
        "digitalCalibrationCertificate",
        new XAttribute(XNamespace.Xmlns + "dcc", Dcc),
        new XAttribute(XNamespace.Xmlns + "si", Si),
        new XAttribute("schemaVersion", "3.3.0"),
        Administration(certificate),
        Element(
            "measurementResults",
            Element("usedMethods", certificate.Methods().Select(method => Element("usedMethod", Name(method.Name), Text("description", method.Text)))),
            Element("influenceConditions", certificate.Conditions().Select(condition => Condition(condition.Name, condition.Text))),
            certificate.Items.Select((item, index) => Results(item, index, certificate.IsSimulated)))));

    public static string ToText(XElement root) => $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root}\n";

    public static XElement Name(string name) => Text("name", name);

    public static XElement Customer(Order order) => Contact("customer", order.Customer, null, order.Customer);

    public static XElement Condition(string name, string text) => Element("influenceCondition", Name(name), Element("data", Text("text", text)));

    public static XElement? Remarks(IReadOnlyList<Warning> remarks) => remarks.Count > 0 ? Text("description", [.. remarks.Select(remark => remark.Message)]) : null;

    public static IEnumerable<XElement> Statements(IEnumerable<(string Name, string? Text)> statements) => statements.Where(statement => statement.Text is not null)
        .Select(statement => Element("statement", Name(statement.Name), Text("declaration", statement.Text!)));

    public static XElement? Substitution(Order order) => order.Replaces is null
        ? null
        : Element("reportAmendedSubstituted", Element("typeOfChange", "substituted"), Element("replacedUniqueIdentifier", order.Replaces));

    private static XElement Administration(Certificate certificate)
    {
        var lab = certificate.Laboratory;
        var order = certificate.Order;
        var measured = certificate.Measured is var (first, last) ? (Day(first), Day(last)) : (certificate.IssueDay(), certificate.IssueDay());
        (string Name, string? Text)[] statements =
        [
            ("SIMULATED", certificate.IsSimulated ? Simulated : null),
            ("Incomplete", certificate.Incompleteness()),
            ("Dates", certificate.Measured is null ? "The date of issue stands in for the date of measurement, which was not stated." : null),
            .. CorrectionStatements(order, certificate.Changes),
            ("Accreditation", lab.Accreditation),
            ("Uncertainty", UncertaintyStatement),
            ("Decision rule", certificate.DecisionRule()),
            .. certificate.Traceability().Select(link => ($"Traceability: {link.Name}", (string?)link.Text)),
            ("Scope", Scope),
        ];
        return Element(
            "administrativeData",
            Element("dccSoftware", Element("software", Name("LensScanner"), Element("release", typeof(Certificate).Assembly.GetName().Version?.ToString(3)))),
            Element(
                "coreData",
                Element("countryCodeISO3166_1", lab.Country ?? UnknownCountry),
                Element("usedLangCodeISO639_1", "en"),
                Element("mandatoryLangCodeISO639_1", "en"),
                Element("uniqueIdentifier", certificate.Number),
                Element("beginPerformanceDate", measured.Item1),
                Element("endPerformanceDate", measured.Item2),
                Element("performanceLocation", "laboratory"),
                Element("issueDate", certificate.IssueDay()),
                Substitution(order)),
            Element("items", Name(certificate.Subject), certificate.Items.Select(Item)),
            Element("calibrationLaboratory", Contact("contact", lab.Name, lab.Email, lab.Address)),
            Element("respPersons", Element("respPerson", Element("person", Name(lab.Signatory ?? NotStated)), Element("mainSigner", true))),
            Customer(order),
            Element("statements", Statements(statements)));
    }

    private static XElement Item(Assessment item, int index) => Element(
        "item",
        new XAttribute("id", ItemId(index)),
        Name(item.KindName()),
        item.Material is { } material ? Text("description", material) : null,
        Element("identifications", Element(
            "identification",
            Element("issuer", "calibrationLaboratory"),
            Element("value", Legal(string.IsNullOrWhiteSpace(item.Name) ? NotStated : item.Name)))));

    private static XElement Contact(string element, string? name, string? email, string? address) => Element(
        element, Name(name ?? NotStated), email is null ? null : Element("eMail", Legal(email)), Element("location", Text("further", address ?? NotStated)));

    private static XElement Results(Assessment item, int index, bool isSimulated) => Element(
        "measurementResult",
        new XAttribute("refId", ItemId(index)),
        Name((isSimulated ? "SIMULATED: " : "") + item.Title()),
        Remarks(item.Warnings),
        Element(
            "results",
            item.Findings.Select(finding => Result(finding.Name, finding.Result, item.Deciding().Contains(finding) ? Conformity(finding) : null)),
            item.Extras.Select(extra => extra.Result is { } result ? Result(extra.Name, result, null) : null)));

    private static XElement Result(string name, Quantity result, XElement? conformity) => Element("result", Name(name), Element("data", Element(
        "quantity",
        new XAttribute("refType", "basic_measuredValue"),
        Real(Rounding.Like(result.Value, result.ExpandedUncertainty), result.Unit, new XElement(
            Si + "measurementUncertaintyUnivariate",
            new XElement(
                Si + "expandedMU",
                new XElement(Si + "valueExpandedMU", Rounding.Significant(result.ExpandedUncertainty)),
                new XElement(Si + "coverageFactor", Invariant($"{result.CoverageFactor:F2}")),
                new XElement(Si + "coverageProbability", "0.95")))),
        conformity)));

    /// <summary>The schema's other values all lean to pass or to fail, so an undecided result has only its declaration.</summary>
    private static XElement Conformity(Finding finding) => Element("measurementMetaData", Element(
        "metaData",
        new XAttribute("refType", "basic_conformity"),
        Text("declaration", finding.Explanation()),
        finding.Decision.Verdict == Verdict.Undecided ? null : Element("conformity", finding.Decision.Verdict.Word()),
        finding.Decision.Tolerance is { } limits
            ? Element("data", Limit("Lower", limits.Lower, finding.Result.Unit), Limit("Upper", limits.Upper, finding.Result.Unit))
            : null));

    private static XElement Limit(string side, double value, string unit) => Element(
        "quantity", new XAttribute("refType", $"basic_toleranceLimit{side}"), Name($"{side} tolerance limit"), Real(Rounding.Trimmed(value), unit, null));

    private static XElement Real(string value, string unit, XElement? uncertainty) =>
        new(Si + "real", new XElement(Si + "value", value), new XElement(Si + "unit", SiUnit(unit)), uncertainty);

    private static string SiUnit(string unit) => unit switch
    {
        "mm" => @"\milli\metre",
        "1/mm" => @"\milli\metre\tothe{-1}",
        LensAssessor.Dioptres => @"\metre\tothe{-1}",
        LensAssessor.PrismDioptres => @"\centi\metre\metre\tothe{-1}",
        "" => @"\one",
        _ => throw new ArgumentException($"The unit {unit} has no D-SI form here.", nameof(unit)),
    };

    private static string ItemId(int index) => Invariant($"item{index + 1}");

    private static XElement Text(string element, params string[] paragraphs) =>
        Element(element, paragraphs.Select(text => Element("content", new XAttribute("lang", "en"), Legal(text))));

    private static XElement Element(string name, params object?[] content) => new(Dcc + name, content);

    /// <summary>XML has no way to write most control characters, and the schema forbids space at either end.</summary>
    private static string Legal(string text) =>
        string.Concat(text.Trim().EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : "\uFFFD"));
}
