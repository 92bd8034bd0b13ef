using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Cli.Scanning;

internal static class RunOutput
{
    /// <summary>The scan that a job made. If the disk was too full to store its end, it is fitted from what the store does have.</summary>
    public static FittedRun ScanOf(this FinishedJob finished, RunStore store) => finished.Conclusion is ScanConclusion conclusion
        ? conclusion.Scan
        : FittedRun.Of(store, store.Get(finished.Job.Id) with { State = finished.Job.State, Reason = finished.Job.Reason });

    public static string WhatIsKept(this Run run) => run.PointCount == 0 ? "" : Invariant($"Run {run.Id} keeps the {run.PointCount} points taken.");

    public static void Show(CommandContext context, RunStore store, FittedRun fitted, Job job, bool withReport)
    {
        var warnings = fitted.Warnings.ToList();
        var trials = context.Cancellation.IsCancellationRequested ? null : SurfaceScreen.CheckByMonteCarlo(context, fitted.Result, warnings);
        var answer = (fitted with { Warnings = warnings }).ToAnswer(job, EngineStatus.Unknown) with { MonteCarlo = MonteCarloAnswer.Of(trials, fitted.Result?.Radius) };
        if (withReport)
        {
            answer = WithReport(context, fitted.ToDetails(answer, store), trials);
        }

        context.Show(() => answer, screen =>
        {
            if (answer.Simulated)
            {
                screen.Banner(SimulatedRig.Notice).Line();
            }

            if (fitted.Result is { } result)
            {
                screen.Surface(result, trials);
            }

            screen.Warnings(answer.Warnings.WithoutNotice()).Line().Facts(answer.Facts().Concat(answer.Report is { } report ? [("Report", report)] : []));
        });
    }

    /// <returns>The report's path.</returns>
    public static string SaveReport(CommandContext context, string id, string html) =>
        CommandContext.Save(context.Get(CommonOptions.Report) ?? Path.Combine(context.DataFolder, "reports", $"{id}.html"), html);

    /// <summary>A result is worth showing even if its report cannot be written.</summary>
    private static ScanAnswer WithReport(CommandContext context, ScanDetails scan, MonteCarloResult? trials)
    {
        try
        {
            return scan.Answer with { Report = SaveReport(context, scan.Answer.Id, scan.ToHtml(trials)) };
        }
        catch (BadInputException error)
        {
            return scan.Answer with { Warnings = [.. scan.Answer.Warnings, new("no-report", error.Message)] };
        }
    }
}
