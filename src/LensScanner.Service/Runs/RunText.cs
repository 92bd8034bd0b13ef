using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Service.Runs;

/// <summary>Runs in words, the same in the terminal and in the report.</summary>
internal static class RunText
{
    public const string SimulatedNotice = "SIMULATED RIG: these points come from a simulator, and no real lens was measured.";

    public static IEnumerable<(string Name, string Value)> Facts(this FittedRun fitted)
    {
        var (run, plan) = (fitted.Run, fitted.Run.Plan);
        yield return ("Run", $"{run.Id}, {run.State.Name()}{(run.Reason is null ? "" : $": {run.Reason}")}");
        if (plan.Lens is not null)
        {
            yield return ("Lens", plan.Lens);
        }

        yield return ("Time", Time(fitted.Points is [var first, ..] ? first.Time : run.Created));
        var place = plan.Place == 0 ? "" : $" about {Trimmed(plan.Place)} mm";
        var extent = plan.TargetU is { } target ? $"to u(R) = {Trimmed(target)} mm" : Invariant($"{plan.Points} points");
        yield return ("Plan", $"{Trimmed(plan.From)} to {Trimmed(plan.To)} mm{place}, {extent}");
        yield return ("Rig", $"{fitted.Rig.Name ?? "unnamed"}{(run.IsSimulated ? " (simulated)" : "")}");
        yield return ("Calibration", fitted.Calibration?.Citation() ?? "none: the distance and scales are the rig file's");
    }

    public static string Citation(this StoredCalibration calibration) =>
        $"{calibration.Id} of {Time(calibration.Created)}, against {calibration.Reference ?? "a reference sphere"} "
        + $"(R = {Trimmed(calibration.Radius)} mm, u = {Significant(calibration.URadius)} mm){(calibration.IsSimulated ? ", simulated" : "")}";

    public static TextTable ToTable(this IEnumerable<Run> runs) => new(
        ["Run", "Created", "Lens", "Rig", "State", "Points", "R ± U [mm]"],
        [.. runs.Select(run => new[]
        {
            run.Id, Time(run.Created), run.Plan.Lens ?? "", run.IsSimulated ? "simulated" : "real", run.State.Name(), Invariant($"{run.PointCount}"), Radius(run),
        })],
        TextColumns: 5);

    public static string Time(DateTimeOffset time) => Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm} UTC");

    // A radius is within U of zero just when its curvature is.
    private static string Radius(Run run) => run.Radius is not { } radius ? ""
        : Math.Abs(radius.Value) > radius.ExpandedUncertainty ? Pair(radius.Value, radius.ExpandedUncertainty)
        : "flat";
}
