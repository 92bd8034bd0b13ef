using System.Xml.Linq;

namespace LensScanner.Acquisition.Certifying;

/// <summary>A certificate that matches its checksums.</summary>
internal sealed record IssuedCertificate(string Number, string Folder, CertificateFiles Files)
{
    public string PagePath => Path.Combine(Folder, CertificateStore.PageName);

    public string XmlPath => Path.Combine(Folder, CertificateStore.XmlName);

    /// <summary>The number of the certificate that has taken its place. Its own files do not know of that.</summary>
    public string? ReplacedBy { get; init; }

    /// <summary>Why a scan that it rests on is now in doubt.</summary>
    public string? Doubt { get; init; }

    public CertificateAnswer Record
    {
        get
        {
            var stored = AnswerJson.Read<CertificateAnswer>(Files.Json);
            return stored with { ReplacedBy = ReplacedBy, Doubt = Doubt, Order = stored.Order ?? OrderOfFirstRelease(stored) };
        }
    }

    /// <summary>The record, and where its files are.</summary>
    public CertificateAnswer WithPaths() => Record with { Page = PagePath, Dcc = XmlPath };

    /// <summary>Release 0.1.0 kept no order in the record, so it is gathered from the XML, whose form in that release is fixed.</summary>
    private Order OrderOfFirstRelease(CertificateAnswer stored)
    {
        XNamespace dcc = "https://ptb.de/dcc";
        var xml = XDocument.Parse(Files.Xml);
        var ambient = xml.Descendants(dcc + "influenceCondition").First().Element(dcc + "data")!.Value;
        var statements = xml.Descendants(dcc + "statement").ToLookup(one => one.Element(dcc + "name")!.Value, one => one.Element(dcc + "declaration")!.Value);
        var hasOwnDay = stored.Scans.Count == 0 && !statements.Contains("Dates");
        return new()
        {
            Item = statements["Incomplete"].Any(gaps => gaps.Contains("the item's identity", StringComparison.Ordinal)) ? null : stored.Item,
            Customer = stored.Customer,
            Conditions = ambient is "not stated" or "as logged with each scan" ? null : ambient,
            Measured = hasOwnDay ? DateOnly.FromDateTime((DateTime)xml.Descendants(dcc + "beginPerformanceDate").Single()) : null,
            Replaces = stored.Replaces,
        };
    }
}
