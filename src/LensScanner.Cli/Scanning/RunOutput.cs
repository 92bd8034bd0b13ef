using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using LensScanner.Documents.Json;
using LensScanner.Metrology.Uncertainty;
using LensScanner.Service.Runs;

namespace LensScanner.Cli.Scanning;

internal static class RunOutput
{
    public static void Show(CommandContext context, RunStore store, FittedRun fitted, bool withReport)
    {
        var warnings = fitted.Warnings.ToList();
        var trials = context.Cancellation.IsCancellationRequested ? null : SurfaceScreen.CheckByMonteCarlo(context, fitted.Result, warnings);
        var report = withReport ? TrySaveReport(fitted with { Warnings = [.. warnings] }) : null;
        fitted = fitted with { Warnings = warnings };
        context.Show(
            () =>
            {
                var json = fitted.ToJson();
                (json["monteCarlo"], json["report"]) = (MonteCarloAnswer.Of(trials, fitted.Result?.Radius)?.ToNode(), report);
                return json;
            },
            screen =>
            {
                if (fitted.Run.IsSimulated)
                {
                    screen.Banner(RunText.SimulatedNotice).Line();
                }

                (fitted.Result is { } result ? screen.Surface(result, trials) : screen).Warnings(warnings).Line()
                    .Facts(fitted.Facts().Concat(report is null ? [] : [("Report", report)]));
            });

        // A result is worth showing even if its report cannot be written.
        string? TrySaveReport(FittedRun run)
        {
            try
            {
                return SaveReport(context, store, run, trials);
            }
            catch (Metrology.BadInputException error)
            {
                warnings.Add(new("no-report", error.Message));
                return null;
            }
        }
    }

    public static string SaveReport(CommandContext context, RunStore store, FittedRun fitted, MonteCarloResult? trials = null) =>
        CommandContext.Save(context.Get(CommonOptions.Report) ?? Path.Combine(store.Folder, "reports", $"{fitted.Run.Id}.html"), fitted.ToHtml(store, trials));

    /// <summary>Ends the command as its scan ended.</summary>
    public static void ThrowIfIncomplete(Run run)
    {
        var kept = run.PointCount == 0 ? "" : Invariant($" Run {run.Id} keeps the {run.PointCount} points taken.");
        if (run.State != RunState.Completed)
        {
            throw run.State == RunState.Failed ? new RigFaultException($"{run.Reason}{kept}") : new OperationCanceledException();
        }
    }
}
