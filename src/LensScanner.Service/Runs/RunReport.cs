using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Reports;
using LensScanner.Documents.Surfaces;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Service.Runs;

internal static class RunReport
{
    public static string ToHtml(this FittedRun fitted, RunStore store, MonteCarloResult? trials = null)
    {
        var run = fitted.Run;
        var page = new ReportPage($"{(run.IsSimulated ? "Simulated scan" : "Scan")} of {run.Plan.Lens ?? "a lens"}", $"Run {run.Id}, {RunText.Time(run.Created)}");
        if (run.IsSimulated)
        {
            page.Banner(RunText.SimulatedNotice);
        }

        if (run.State != RunState.Completed)
        {
            page.Banner($"This scan is {run.State.Name()}, and not complete. {run.Reason}");
        }

        var ambient = store.AmbientRanges(run.Id).Select(range => (range.Name, $"{Rounding.Significant(range.Least, 4)} to {Rounding.Significant(range.Greatest, 4)}"));
        return (fitted.Result is { } result ? page.Surface(result, fitted.Warnings, trials) : page.Warnings(fitted.Warnings))
            .Section("Settings").Facts(fitted.Facts().Concat(ambient)).Folded("The rig's settings in full", run.RigJson).ToHtml();
    }
}
