using System.CommandLine;
using LensScanner.Acquisition.Certifying;
using LensScanner.Cli.Shell;
using LensScanner.Documents;
using LensScanner.Documents.Certificates;
using LensScanner.Metrology;

namespace LensScanner.Cli.Lenses;

internal static class CertificateCommand
{
    private static readonly Option<double?> Nominal = CommonOptions.Number("--nominal", "The nominal radius in mm, positive if convex. Default: unchanged.");
    private static readonly Option<double?> Tolerance = CommonOptions.Positive("--tolerance", "The ± tolerance on the nominal radius, in mm. Default: unchanged.");
    private static readonly Option<double?> GuardBand = CommonOptions.Number("--guard-band", "The guard band, as a multiple of U. Default: unchanged.");

    public static Command Create()
    {
        var id = new Argument<string>("ID") { Description = "A completed run, or 'last'." };
        var number = new Argument<string>("NUMBER") { Description = "A certificate number, such as 2026-0001, or 'last'." };
        return new Command("certificate", "Issue, list, verify and correct certificates.")
        {
            new Command("scan", "Issue the certificate of a stored scan: of its radius, or of the whole lens if it has thickness and glass.") { id, Nominal, Tolerance }
                .With([GuardBand, LensOptions.Tolerances, CommonOptions.Data, .. LensOptions.ForCertificate])
                .Runs(context => IssueForScan(context, context.Get(id))),
            new Command("correct", "Replace a certificate with a copy that states what changed, and why.") { number, LensOptions.Reason }
                .With([LensOptions.Item, LensOptions.Customer, LensOptions.Conditions, Nominal, Tolerance, GuardBand, LensOptions.Lab, LensOptions.Tolerances, CommonOptions.Data])
                .Runs(context => Correct(context, context.Get(number))),
            new Command("list", "List the certificates, and check each against its checksums.") { CommonOptions.Data }.Runs(ListAsync),
            new Command("show", "Check a certificate, and show what it says and where its files are.") { number, CommonOptions.Data }
                .Runs(context => Show(context, context.Get(number))),
        };
    }

    private static CertificateSettings Settings(CommandContext context) => new(LensOptions.Laboratory(context), LensOptions.Scheme(context));

    private static void IssueForScan(CommandContext context, string id)
    {
        var limits = new ScanCertificateRequest { Nominal = context.Get(Nominal), Tolerance = context.Get(Tolerance), GuardBand = context.Get(GuardBand) };
        var certificate = LensOptions.Desk(context).IssueForScan(id, limits, LensOptions.Order(context), Settings(context));
        context.ShowIssued(certificate.Item, certificate.Scheme, certificate.Issued);
    }

    private static void Correct(CommandContext context, string number)
    {
        var request = new CorrectionRequest
        {
            Reason = context.Get(LensOptions.Reason) ?? throw new BadInputException($"Give the reason for the correction with {LensOptions.Reason.Name}; the customer will read it."),
            Item = context.Get(LensOptions.Item),
            Customer = context.Get(LensOptions.Customer),
            Conditions = context.Get(LensOptions.Conditions),
            Nominal = context.Get(Nominal),
            Tolerance = context.Get(Tolerance),
            GuardBand = context.Get(GuardBand),
        };
        var record = LensOptions.Desk(context).Correct(number, request, Settings(context), AmendedCertificate.Render).WithPaths();
        context.Show(() => record, screen => (record.Simulated ? screen.Banner(CertificateWording.Simulated) : screen).Issued(record));
    }

    private static Task<ExitStatus> ListAsync(CommandContext context)
    {
        var list = LensOptions.Desk(context).List();
        context.Show(() => list, screen => Print(screen, list.Certificates, context.DataFolder));
        var problems = list.Certificates.Select(entry => entry.Problem).OfType<string>().ToList();
        problems.ForEach(problem => context.Terminal.Error.WriteLine($"error: {problem}"));
        return Task.FromResult(problems.Count == 0 ? ExitStatus.Done : ExitStatus.BadInput);
    }

    private static void Print(Screen screen, IReadOnlyList<CertificateSummary> all, string folder)
    {
        if (all.Count == 0)
        {
            screen.Line($"No certificate has been issued in {folder}.");
            return;
        }

        screen.Table(new TextTable(["Number", "Issued", "Item", "Verdict", "State"], [.. all.Select(Row)], TextColumns: 5));

        static string[] Row(CertificateSummary entry)
        {
            var standing = entry.ReplacedBy is { } successor ? $"replaced by {successor}" : "intact";
            var verdict = entry switch
            {
                { ReplacedBy: not null } => "replaced",
                { Doubt: not null } => "IN DOUBT",
                _ => entry.Verdict?.Word(),
            };
            var state = (entry.Intact ? standing : "NOT VERIFIED") + (entry.Simulated == true ? ", SIMULATED" : "");
            return [entry.Number, entry.Issued?[..10] ?? "", entry.Item ?? "", verdict ?? "", state];
        }
    }

    private static void Show(CommandContext context, string number)
    {
        var record = LensOptions.Desk(context).Read(number).WithPaths();
        context.Show(() => record, screen =>
        {
            if (record.Simulated)
            {
                screen.Banner(CertificateWording.Simulated);
            }

            if (record.ReplacedBy is { } successor)
            {
                screen.Banner($"{CertificateWording.Replaced(successor)} Its stored files never change, so they do not say so.");
            }
            else if (record.Doubt is { } doubt)
            {
                screen.Banner($"{doubt} The customer may need to be told.");
            }

            screen.Facts(
            [
                ("Certificate", $"{record.Number}, unchanged since it was issued"),
                ("Issued", record.Issued),
                ("Item", record.Item),
                ("Verdict", record.ReplacedBy is null ? record.Verdict.Word() : $"no longer holds (it was: {record.Verdict.Word()})"),
                ("Page", record.Page!),
                ("DCC", record.Dcc!),
            ]).Correction(record);
            screen.Table(new TextTable(["Item", "Verdict", "Result ± U"], [.. record.Items().SelectMany(Rows)], TextColumns: 2)).Warnings(record.Warnings);
        });

        static IEnumerable<string[]> Rows(ItemAnswer item) =>
            item.AllFindings().Select(finding => new[] { item.Name, finding.Verdict.Word(), $"{finding.Result()}" });
    }
}
