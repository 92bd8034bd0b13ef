using System.ComponentModel;
using LensScanner.Metrology.LensPower;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Contracts;

internal record ScanCertificateRequest : IRequest
{
    [Description("The item's maker and serial number.")]
    public string? Item { get; init; }

    [Description("The customer's name and address.")]
    public string? Customer { get; init; }

    [Description("Conditions that the sensors do not record.")]
    public string? Conditions { get; init; }

    [Description("The nominal radius in mm, positive if convex. Default: that of the scan's job, or of the certificate to be corrected.")]
    public double? Nominal { get; init; }

    [Description("The ± tolerance on the nominal radius, in mm. It defaults like nominal.")]
    public double? Tolerance { get; init; }

    [Description("The guard band, as a multiple of U. It defaults like nominal.")]
    public double? GuardBand { get; init; }

    public Order ToOrder() => new() { Item = Stated(Item), Customer = Stated(Customer), Conditions = Stated(Conditions) };

    private static string? Stated(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();
}

/// <summary>What is left out stays as the original has it.</summary>
internal sealed record CorrectionRequest : ScanCertificateRequest
{
    [Description("Why the certificate is corrected. The customer reads it.")]
    public required string Reason { get; init; }
}

/// <summary>A correction of a certificate's particulars. Its results are carried over as they were issued.</summary>
/// <param name="Order">The original's, with the corrections made.</param>
internal sealed record Amendment(CertificateFiles Original, string Number, DateTimeOffset Issued, Order Order)
{
    /// <summary>The original's.</summary>
    public required CertificateAnswer Record { get; init; }
}

[Description("What a scan's radius was judged by: its nominal value and tolerance in mm, and the guard band in U.")]
internal sealed record CertificateLimits(double? Nominal, double? Tolerance, double? GuardBand)
{
    /// <summary>Enough to undo the rounding in the sum of a nominal value and its tolerance.</summary>
    private const int Decimals = 9;

    public static CertificateLimits Of(CertificateAnswer record)
    {
        var radius = record.Items()[0].AllFindings().FirstOrDefault(finding => finding.Power is null);
        var tolerance = radius switch
        {
            { Radius: not null, Tolerance: [{ } lower, { } upper] } => (upper - lower) / 2,
            { Tolerance: [{ } lower, { } upper] } => ((1 / lower) - (1 / upper)) / 2,
            _ => (double?)null,
        };
        return new(radius?.Nominal, tolerance is { } known ? Math.Round(known, Decimals) : null, record.DecisionRule?.GuardBand);
    }
}

[Description("One thing in which a certificate differs from the one that it replaces.")]
internal sealed record CertificateChange(string Name, string Was, string Now)
{
    public const string NotStated = "not stated";

    public static List<CertificateChange> Between(CertificateAnswer original, CertificateAnswer corrected)
    {
        var before = Statements(original).ToList();
        var after = Statements(corrected).ToList();
        var changes = before.Concat(after).Select(statement => statement.Name).Distinct()
            .Select(name => new CertificateChange(name, ValueOf(before, name), ValueOf(after, name)));
        return [.. changes.Where(change => change.Was != change.Now)];

        static string ValueOf(List<(string Name, string? Value)> statements, string name) => statements.Find(one => one.Name == name).Value ?? NotStated;
    }

    private static IEnumerable<(string Name, string? Value)> Statements(CertificateAnswer record)
    {
        yield return ("Laboratory", record.Laboratory);
        yield return ("Customer", record.Customer);
        yield return ("Item", record.Item);
        yield return ("Ambient conditions", record.Order?.Conditions);
        yield return ("Day of measurement", record.Order?.Measured is { } day ? Invariant($"{day:yyyy-MM-dd}") : null);
        yield return ("Scans", record.Scans.Count > 0 ? string.Join(", ", record.Scans) : null);
        yield return ("Guard band", record.DecisionRule is { } rule ? $"{Trimmed(rule.GuardBand)} U" : null);
        var items = record.Items();
        foreach (var (index, item) in items.Index())
        {
            var prefix = items.Count > 1 ? Invariant($"No. {index + 1}: ") : "";
            yield return ($"{prefix}Name", item.Name.Length > 0 ? item.Name : null);
            yield return ($"{prefix}Glass", item.Glass);
            foreach (var (place, finding) in item.AllFindings().Index())
            {
                var name = prefix + NameOf(finding) + (item.Kind == ItemKind.Cylindrical && place > 0 ? ", cross meridian" : "");
                yield return (name, finding.Result().ToString());
                yield return ($"{name}, tolerance", finding.Tolerance is [{ } lower, { } upper] ? $"{Trimmed(lower)} to {Trimmed(upper)}" : null);
                yield return ($"{name}, verdict", finding.Verdict.Word());
            }
        }
    }

    private static string NameOf(FindingAnswer finding) => finding switch
    {
        { Radius: not null } => "Radius",
        { Curvature: not null } => "Curvature",
        _ => "Power",
    };
}
