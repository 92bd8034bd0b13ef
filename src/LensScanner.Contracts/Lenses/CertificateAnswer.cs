using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using static System.Text.Json.Serialization.JsonIgnoreCondition;

namespace LensScanner.Contracts;

/// <summary>A certificate's record, as it is stored beside its page and read back.</summary>
internal sealed record CertificateAnswer : PowerAnswer
{
    public const int CurrentVersion = 1;

    public CertificateAnswer()
    {
    }

    /// <param name="general">Warnings about the certificate as a whole.</param>
    public CertificateAnswer(Certificate certificate, IEnumerable<Warning> general)
        : base(Of(certificate.Items, certificate.Scheme, general))
    {
        Version = CurrentVersion;
        Number = certificate.Number;
        Issued = Invariant($"{certificate.Issued:yyyy-MM-dd'T'HH:mm:sszzz}");
        Item = certificate.Subject;
        Laboratory = certificate.Laboratory.Name;
        Customer = certificate.Order.Customer;
        Replaces = certificate.Order.Replaces;
        Scans = [.. certificate.Scans.Select(scan => scan.Id)];
        Verdict = Assessment.Overall(certificate.Items.SelectMany(item => item.Findings));
    }

    public int Version { get; init; }

    public string Number { get; init; } = "";

    [Description("ISO 8601, in the lab's time zone.")]
    public string Issued { get; init; } = "";

    public string Item { get; init; } = "";

    public string? Laboratory { get; init; }

    public string? Customer { get; init; }

    public string? Replaces { get; init; }

    public IReadOnlyList<string> Scans { get; init; } = [];

    public Verdict Verdict { get; init; }

    [Description("The path of its page. Only the commands give it.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Page { get; init; }

    [Description("The path of its Digital Calibration Certificate. Only the commands give it.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Dcc { get; init; }
}

internal sealed record CertificateList(IReadOnlyList<CertificateSummary> Certificates);

[Description("A certificate that is not intact has only its number and the problem.")]
internal sealed record CertificateSummary(string Number, bool Intact)
{
    public string? Issued { get; init; }

    public string? Item { get; init; }

    public Verdict? Verdict { get; init; }

    public bool? Simulated { get; init; }

    public string? Replaces { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Problem { get; init; }

    public static CertificateSummary Of(CertificateAnswer record) => new(record.Number, Intact: true)
    {
        Issued = record.Issued,
        Item = record.Item,
        Verdict = record.Verdict,
        Simulated = record.Simulated,
        Replaces = record.Replaces,
    };
}
