using LensScanner.Acquisition.Certifying;
using LensScanner.Cli.Shell;
using LensScanner.Documents;
using LensScanner.Documents.Certificates;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Cli.Lenses;

/// <summary>Lenses and certificates in the terminal.</summary>
internal static class LensScreen
{
    public static Screen Assessments(this Screen screen, IReadOnlyList<Assessment> items, ToleranceScheme scheme)
    {
        if (items.Any(item => item.IsSimulated))
        {
            screen.Banner(CertificateWording.Simulated);
        }

        foreach (var item in items)
        {
            screen.Line(item.Title());
            foreach (var finding in item.Findings)
            {
                screen.Headline($"{finding.Name}: {finding.Result}", finding.Result.CoverageText())
                    .Table(finding.Budget.ToTable(finding.Result.Unit));
                if (finding.MonteCarlo is { } trials)
                {
                    screen.Line($"Monte Carlo: {trials.Describe(finding.Result)}");
                }

                screen.Line(item.Deciding().Contains(finding) ? finding.Explanation() : "");
            }

            screen.Facts(item.Facts()).Line();
        }

        if (items.Count > 1)
        {
            screen.Table(items.Summary());
        }

        if (items.Any(item => item.Findings.Any(finding => finding.Decision.Tolerance is not null)))
        {
            screen.Line(scheme.Rule.Statement + (scheme.Name is { } name ? $" Tolerances: {name}." : ""));
        }

        return screen.Warnings(items.Warnings());
    }

    /// <summary>Where a new certificate is, and what it lacks.</summary>
    public static Screen Issued(this Screen screen, CertificateAnswer certificate) => screen
        .Warnings(certificate.Warnings.Where(warning => warning.Code == CertificateWording.IncompleteCode))
        .Facts([("Certificate", certificate.Number), ("Page", certificate.Page!), ("DCC", certificate.Dcc!)])
        .Correction(certificate);

    /// <summary>What a certificate replaces, why, and how it differs.</summary>
    public static Screen Correction(this Screen screen, CertificateAnswer certificate)
    {
        if (certificate.Replaces is not { } original)
        {
            return screen;
        }

        screen.Facts([("Replaces", original), ("Reason", certificate.Order?.Reason ?? CertificateWording.NotStated)]);
        return certificate.Changes.Count == 0 ? screen : screen.Table(certificate.Changes.ToTable());
    }

    public static void ShowIssued(this CommandContext context, Assessment item, ToleranceScheme scheme, IssuedCertificate certificate) =>
        context.Show(certificate.WithPaths, screen => screen.Assessments([item], scheme).Issued(certificate.WithPaths()));
}
