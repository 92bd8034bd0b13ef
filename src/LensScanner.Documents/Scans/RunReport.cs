using LensScanner.Documents.Reports;
using LensScanner.Documents.Surfaces;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Documents.Scans;

internal static class RunReport
{
    public static string ToHtml(this ScanDetails details, MonteCarloResult? trials = null)
    {
        var scan = details.Answer;
        var page = new ReportPage($"{(scan.Simulated ? "Simulated scan" : "Scan")} of {scan.Lens ?? "a lens"}", $"Run {scan.Id}, {RunText.Time(scan.Summary.Time)}");
        if (scan.Simulated)
        {
            page.Banner(SimulatedRig.Notice);
        }

        if (scan.State != RunState.Completed)
        {
            page.Banner($"This scan is {scan.State.Word()}, and not complete. {scan.Reason}");
        }

        var warnings = scan.Warnings.WithoutNotice();
        if (details.Fit is { } fit)
        {
            page.Surface(fit, warnings, trials);
        }
        else
        {
            page.Warnings(warnings);
        }

        var ambient = details.Ambient.Select(range => (range.Name, $"{Rounding.Significant(range.Least, 4)} to {Rounding.Significant(range.Greatest, 4)}"));
        return page.Section("Settings").Facts(scan.Facts().Concat(ambient)).Folded("The rig's settings in full", details.RigJson).ToHtml();
    }
}
