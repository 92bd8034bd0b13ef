using LensScanner.Acquisition.Engine;
using LensScanner.Devices;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

/// <summary>Every command that measures ends as its job did, by the same rules.</summary>
internal static class JobExit
{
    /// <summary>Returns only if the job is complete and the rig is known to be safe.</summary>
    /// <param name="kept">A sentence on what was stored and how to go on, or nothing.</param>
    public static void ThrowIfNotDone(this FinishedJob finished, RigEngine engine, string kept)
    {
        var outcome = finished.Outcome;
        var wasInterrupted = outcome.State is RunState.Cancelled or RunState.Queued;
        if (outcome.Unsafe.Count == 0)
        {
            if (outcome.State == RunState.Completed)
            {
                return;
            }

            if (wasInterrupted)
            {
                throw new OperationCanceledException();
            }

            if (outcome.Error is BadInputException)
            {
                throw new BadInputException(Join(outcome.Reason, kept), outcome.Error);
            }
        }

        var held = engine.Status.Hold is null ? null : "The rig is held until `lensscanner rig resume`.";
        throw new RigFaultException(Join([wasInterrupted ? null : outcome.Reason, .. outcome.Unsafe, kept, held]), outcome.Error);
    }

    private static string Join(params string?[] sentences) => string.Join(' ', sentences.Where(sentence => !string.IsNullOrEmpty(sentence)));
}
