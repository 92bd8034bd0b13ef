using System.CommandLine;
using System.Text.Json.Nodes;
using LensScanner.Cli.Shell;
using LensScanner.Documents;
using LensScanner.Documents.Certificates;
using LensScanner.Service.Certificates;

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

    private static CertificateDesk Desk(CommandContext context) => new(context.DataFolder, context.Terminal.Clock);

    private static void IssueForScan(CommandContext context, string id)
    {
        var (desk, scheme) = (Desk(context), LensOptions.Scheme(context));
        var face = desk.Scan(id).Assess(context.Get(Nominal), context.Get(Tolerance), scheme.Rule);
        context.ShowIssued(face, scheme, desk.Issue([face], scheme, LensOptions.Laboratory(context), LensOptions.Order(context)));
    }

    private static Task<ExitStatus> ListAsync(CommandContext context)
    {
        var all = Desk(context).List();
        var problems = all.Select(entry => (string?)entry!["problem"]).OfType<string>().ToList();
        context.Show(() => new() { ["certificates"] = all }, screen =>
        {
            _ = all.Count == 0
                ? screen.Line($"No certificate has been issued in {context.DataFolder}.")
                : screen.Table(new TextTable(["Number", "Issued", "Item", "Verdict", "State"], [.. all.Select(entry => Row(entry!))], TextColumns: 5));
        });
        problems.ForEach(problem => context.Terminal.Error.WriteLine($"error: {problem}"));
        return Task.FromResult(problems.Count == 0 ? ExitStatus.Done : ExitStatus.BadInput);

        string[] Row(JsonNode entry)
        {
            var successor = all.FirstOrDefault(other => (string?)other!["replaces"] == (string?)entry["number"]);
            var state = (bool)entry["intact"]! ? successor is null ? "intact" : $"replaced by {successor["number"]}" : "NOT VERIFIED";
            var simulated = (bool?)entry["simulated"] == true ? ", SIMULATED" : "";
            return [$"{entry["number"]}", ((string?)entry["issued"])?[..10] ?? "", $"{entry["item"]}", $"{entry["verdict"]}", state + simulated];
        }
    }

    private static void Show(CommandContext context, string number)
    {
        var certificate = Desk(context).Read(number);
        context.Show(certificate.ToJson, screen =>
        {
            var record = certificate.Record;
            if ((bool)record["simulated"]!)
            {
                screen.Banner(CertificateWording.Simulated);
            }

            screen.Facts(
            [
                ("Certificate", $"{certificate.Number}, unchanged since it was issued"),
                ("Issued", $"{record["issued"]}"),
                ("Item", $"{record["item"]}"),
                ("Verdict", $"{record["verdict"]}"),
                ("Page", certificate.PagePath),
                ("DCC", certificate.XmlPath),
            ]);
            var items = (record["lenses"] ?? record["surfaces"])!.AsArray();
            screen.Table(new TextTable(["Item", "Verdict", "Result ± U"], [.. items.SelectMany(item => Rows(item!))], TextColumns: 2))
                .Warnings(certificate.Warnings());
        });

        static IEnumerable<string[]> Rows(JsonNode item) => (item["meridians"]?.AsArray().AsEnumerable() ?? [item]).Select(finding =>
        {
            var result = (finding!["power"] ?? finding["radius"] ?? finding["curvature"])!;
            var pair = Metrology.Uncertainty.Rounding.Pair((double)result["value"]!, (double)result["U"]!);
            return new[] { $"{item["name"]}", $"{finding["verdict"]}", $"{pair} {result["unit"]}" };
        });
    }
}
