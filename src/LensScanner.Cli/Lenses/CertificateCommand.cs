using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents;
using LensScanner.Documents.Certificates;

namespace LensScanner.Cli.Lenses;

internal static class CertificateCommand
{
    private static readonly Option<double?> Nominal = CommonOptions.Number("--nominal", "The nominal radius in mm, positive if convex.");
    private static readonly Option<double?> Tolerance = CommonOptions.Positive("--tolerance", "How far the radius may lie from nominal, in mm.");

    public static Command Create()
    {
        var id = new Argument<string>("ID") { Description = "A completed run." };
        var number = new Argument<string>("NUMBER") { Description = "Such as 2026-0001." };
        return new Command("certificate", "Issue a scan's certificate, and list, check and show those issued.")
        {
            new Command("scan", "Issue a certificate of the radius that a stored scan found.") { id, Nominal, Tolerance }
                .With([LensOptions.GuardBand, CommonOptions.Data, .. LensOptions.ForCertificate])
                .Runs(context => IssueForScan(context, context.Get(id))),
            new Command("list", "List the certificates, and check each against its checksums.") { CommonOptions.Data }.Runs(ListAsync),
            new Command("show", "Check a certificate, and show what it says and where its files are.") { number, CommonOptions.Data }
                .Runs(context => Show(context, context.Get(number))),
        };
    }

    private static void IssueForScan(CommandContext context, string id)
    {
        var (desk, scheme) = (LensOptions.Desk(context), LensOptions.Scheme(context));
        var face = desk.Scan(id).Assess(context.Get(Nominal), context.Get(Tolerance), scheme.Rule);
        context.ShowIssued(face, scheme, desk.Issue([face], scheme, LensOptions.Laboratory(context), LensOptions.Order(context)));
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

        string[] Row(CertificateSummary entry)
        {
            var successor = all.FirstOrDefault(other => other.Replaces == entry.Number);
            var standing = successor is null ? "intact" : $"replaced by {successor.Number}";
            var state = (entry.Intact ? standing : "NOT VERIFIED") + (entry.Simulated == true ? ", SIMULATED" : "");
            return [entry.Number, entry.Issued?[..10] ?? "", entry.Item ?? "", entry.Verdict?.Word() ?? "", state];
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

            screen.Facts(
            [
                ("Certificate", $"{record.Number}, unchanged since it was issued"),
                ("Issued", record.Issued),
                ("Item", record.Item),
                ("Verdict", record.Verdict.Word()),
                ("Page", record.Page!),
                ("DCC", record.Dcc!),
            ]);
            var items = (record.Lenses ?? record.Surfaces)!;
            screen.Table(new TextTable(["Item", "Verdict", "Result ± U"], [.. items.SelectMany(Rows)], TextColumns: 2)).Warnings(record.Warnings);
        });

        static IEnumerable<string[]> Rows(ItemAnswer item) => (item.Meridians ?? [item])
            .Select(finding => new[] { item.Name, finding.Verdict.Word(), $"{finding.Power ?? finding.Radius ?? finding.Curvature}" });
    }
}
