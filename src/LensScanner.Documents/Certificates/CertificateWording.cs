using LensScanner.Metrology.LensPower;

namespace LensScanner.Documents.Certificates;

/// <summary>The statements that ISO/IEC 17025:2017, 7.8 asks of a certificate, the same on the page and in the XML.</summary>
internal static class CertificateWording
{
    public const string NotStated = CertificateChange.NotStated;

    public const string IncompleteCode = "certificate-incomplete";

    public const string Simulated = "SIMULATED. Results here rest on a simulated rig, and are not a calibration of any real item.";

    public const string UncertaintyStatement =
        "U is the standard uncertainty times the coverage factor k, which the effective degrees of freedom set "
        + "for a coverage probability of about 95 %. It is evaluated by the GUM (JCGM 100:2008).";

    public const string Scope = "The results relate only to the items calibrated, as they were when measured. "
        + "This certificate may be reproduced only in full.";

    private const string IncompleteOpening = "Incomplete for ISO/IEC 17025. Not stated: ";
    private const string TheCustomer = "the customer";
    private const string TheItem = "the item's identity";
    private const string TheAmbient = "the ambient conditions";
    private const string TheReason = "the reason for the correction";

    public static string Replaced(string successor) => $"REPLACED. This certificate is no longer valid: certificate {successor} has taken its place.";

    public static string Day(DateOnly day) => Invariant($"{day:yyyy-MM-dd}");

    public static string IssueDay(this Certificate certificate) => Day(DateOnly.FromDateTime(certificate.Issued.Date));

    /// <summary>A notice of what the standard expects and nobody stated, or null if nothing is missing.</summary>
    public static string? Incompleteness(this Certificate certificate)
    {
        var lab = certificate.Laboratory;
        var order = certificate.Order;
        (string Name, object? Value)[] expected =
        [
            ("the laboratory's name", lab.Name), ("its address", lab.Address), ("the signatory", lab.Signatory),
            (TheCustomer, order.Customer), (TheItem, order.Item), ("the date of measurement", certificate.Measured),
            (TheAmbient, HasLoggedAmbient(certificate) ? "" : order.Conditions),
            ("the rig's traceability", certificate.Scans.All(scan => scan.IsTraceable) ? "" : null),
            ("the gauges' traceability", UsesGauges(certificate) ? lab.Traceability : ""),
            (TheReason, order.Replaces is null ? "" : order.Reason),
        ];
        return Notice([.. expected.Where(field => field.Value is null).Select(field => field.Name)]);
    }

    /// <summary>A stored notice, less what a correction now states. The notice's form is part of the stored format.</summary>
    public static string? StillIncomplete(string notice, Order corrected)
    {
        (string Name, string? Value)[] given =
            [(TheCustomer, corrected.Customer), (TheItem, corrected.Item), (TheAmbient, corrected.Conditions), (TheReason, corrected.Reason)];
        var missing = notice[IncompleteOpening.Length..^1].Split(", ");
        return Notice([.. missing.Except(given.Where(field => field.Value is not null).Select(field => field.Name))]);
    }

    /// <summary>ISO/IEC 17025, 7.8.8: a correction names its original, each change, and the reason.</summary>
    public static IEnumerable<(string Name, string? Text)> CorrectionStatements(Order order, IEnumerable<CertificateChange> changes) => order.Replaces is null ? [] :
    [
        ("Replaces", $"This certificate replaces certificate {order.Replaces}."),
        ("Reason for the correction", order.Reason ?? NotStated),
        .. changes.Select(change => ("Changed", (string?)$"{change.Name}: was \"{change.Was}\", and is now \"{change.Now}\".")),
    ];

    public static IEnumerable<(string Name, string Text)> Methods(this Certificate certificate)
    {
        var items = certificate.Items;
        if (items.Any(item => item.Kind is ItemKind.Spherical or ItemKind.Cylindrical))
        {
            yield return ("Back vertex power", "Paraxial, in air, in dioptres (D = 1/m), from the radii r1 and r2, the centre thickness t "
                + "and the index n: 1000·[n(n − 1)/(n·r1 − (n − 1)·t) − (n − 1)/r2]. Light meets r1 first, and a radius is positive "
                + "when its centre lies beyond its face.");
        }

        if (items.Any(item => item.UsesBackReflection))
        {
            yield return ("Both faces", "The beam's second reflection, from the far face through the glass, is fitted together with the first by an exact "
                + "ray trace. With the thickness and the index, one scan gives both radii; a scan of each side gives the index too.");
        }

        if (items.Any(item => item.Kind == ItemKind.Prism))
        {
            yield return ("Prismatic power", "In prism dioptres (cm/m), from the apex angle A and the index n, for light that meets "
                + "the first face squarely: 100·tan(asin(n·sin A) − A).");
        }

        if (items.Any(item => item.Faces.Any(face => face.Face is Face.OfSag)))
        {
            yield return ("Spherometer", "From the sag h on three balls of radius r, spaced d apart: d²/6h + h/2, "
                + "less r for a convex face and plus r for a concave one.");
        }

        if (certificate.Scans.Count > 0)
        {
            yield return ("Laser reflection", "A beam is stepped across the face, and the places of its reflection on a screen are fitted "
                + "by weighted total least squares (after Więcek and others, doi:10.7862/rf.2024.pfe.4). A scanned radius is positive "
                + "for a convex face" + (UsesGauges(certificate) ? ", so that of a back face enters with its sign reversed." : "."));
        }
    }

    public static IEnumerable<(string Name, string Text)> Conditions(this Certificate certificate) =>
    [
        ("Ambient", certificate.Order.Conditions ?? (HasLoggedAmbient(certificate) ? "as logged with each scan" : NotStated)),
        .. certificate.Scans.Select(scan => ($"Scan {scan.Id}", scan.Conditions)),
    ];

    public static IEnumerable<(string Name, string Text)> Traceability(this Certificate certificate)
    {
        var rigs = certificate.Scans.GroupBy(scan => scan.Traceability, scan => scan.Id)
            .Select(ids => ("Rig", ids.Count() == certificate.Scans.Count ? ids.Key : $"For {string.Join(", ", ids)}: {ids.Key}"));
        return UsesGauges(certificate) ? rigs.Append(("Gauges", certificate.Laboratory.Traceability ?? NotStated)) : rigs;
    }

    public static string DecisionRule(this Certificate certificate) => certificate.Scheme.Rule.Statement
        + (certificate.Scheme.Name is { } name ? $" Tolerances not given with an item are from: {name}." : "");

    private static string? Notice(List<string> missing) => missing.Count == 0 ? null : $"{IncompleteOpening}{string.Join(", ", missing)}.";

    private static bool HasLoggedAmbient(Certificate certificate) => certificate.Scans.Count > 0 && certificate.Scans.All(scan => scan.HasAmbient);

    private static bool UsesGauges(Certificate certificate) => certificate.Items.Any(item => item.Kind != ItemKind.Surface);
}
