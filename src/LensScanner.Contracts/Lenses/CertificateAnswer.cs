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
        Issued = TimeText(certificate.Issued);
        Item = certificate.Subject;
        Laboratory = certificate.Laboratory.Name;
        Customer = certificate.Order.Customer;
        Replaces = certificate.Order.Replaces;
        Order = certificate.Order;
        Changes = certificate.Changes;
        OfScan = certificate.OfScan;
        Scans = [.. certificate.Scans.Select(scan => scan.Id)];
        Verdict = Assessment.Overall(certificate.Items.SelectMany(item => item.Deciding()));
    }

    public int Version { get; init; }

    public string Number { get; init; } = "";

    [Description("ISO 8601, in the lab's time zone.")]
    public string Issued { get; init; } = "";

    public string Item { get; init; } = "";

    public string? Laboratory { get; init; }

    public string? Customer { get; init; }

    public string? Replaces { get; init; }

    [Description("The number of the certificate that has taken this one's place. It is not in the stored record, which never changes.")]
    public string? ReplacedBy { get; init; }

    [Description("Why a scan that it rests on is now in doubt. It is not in the stored record.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Doubt { get; init; }

    [Description("What its issuer stated, with the reason if it is a correction.")]
    public Order? Order { get; init; }

    [Description("How it differs from the certificate that it replaces.")]
    public IReadOnlyList<CertificateChange> Changes { get => field ?? []; init; }

    public IReadOnlyList<string> Scans { get; init; } = [];

    [Description("The scan, if the certificate was issued from that alone.")]
    public string? OfScan { get; init; }

    public Verdict Verdict { get; init; }

    [Description("The path of its page. Only the commands give it.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Page { get; init; }

    [Description("The path of its Digital Calibration Certificate. Only the commands give it.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Dcc { get; init; }

    public static string TimeText(DateTimeOffset time) => Invariant($"{time:yyyy-MM-dd'T'HH:mm:sszzz}");

    public string IssueDay() => Issued[.."yyyy-MM-dd".Length];

    public IReadOnlyList<ItemAnswer> Items() => (Lenses ?? Surfaces)!;

    /// <summary>The scan from which it can be issued again with other limits. In release 0.1.0 that was every certificate of a surface.</summary>
    public string? SoleScan() => OfScan ?? (Surfaces is null ? null : Scans[0]);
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

    public string? ReplacedBy { get; init; }

    [Description("Why a scan that it rests on is now in doubt.")]
    public string? Doubt { get; init; }

    [Description("Only for the certificate of one stored scan, whose limits a correction may change.")]
    public CertificateLimits? Limits { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public string? Problem { get; init; }

    public static CertificateSummary Of(CertificateAnswer record) => new(record.Number, Intact: true)
    {
        Issued = record.Issued,
        Item = record.Item,
        Verdict = record.Verdict,
        Simulated = record.Simulated,
        Replaces = record.Replaces,
        Doubt = record.Doubt,
        Limits = record.SoleScan() is null ? null : CertificateLimits.Of(record),
    };
}
