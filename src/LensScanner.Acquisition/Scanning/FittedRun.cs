using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>A run, fitted from what the store holds. A live result is made this way too, so the two cannot differ.</summary>
/// <param name="Result">Null where the points give none, and then a warning says why.</param>
/// <param name="Warnings">The run's and the result's.</param>
internal sealed record FittedRun(
    Run Run, RigSettings Rig, IReadOnlyList<ScanPoint> Points, StoredCalibration? Calibration, SurfaceResult? Result, IReadOnlyList<Warning> Warnings)
{
    private const int MostGlimpsed = 4000;

    /// <summary>Whether it may pass or fail. It may not where a warning says that it can be far outside its U.</summary>
    public bool MayBeJudged => Result is not null && !Warnings.Any(warning => warning.ForbidsVerdict());

    /// <summary>The same run with another fit of its points.</summary>
    public FittedRun With(SurfaceResult result) => this with { Result = result, Warnings = [.. AboutTheRun(Run), .. AboutTheBench(Rig, result), .. result.Warnings] };

    /// <param name="options">Where the fit is to differ from the run's plan.</param>
    public static FittedRun Of(RunStore store, Run run, SurfaceOptions? options = null)
    {
        var points = store.Points(run.Id);
        return Of(store, run with { PointCount = points.Count }, points, options);
    }

    /// <summary>For a display that asks again and again: a long scan that is still running is fitted on an even sample of its points.</summary>
    public static FittedRun Glimpse(RunStore store, Run run) => run is { State: RunState.Running, PointCount: > MostGlimpsed }
        ? Of(store, run, store.Points(run.Id, every: (run.PointCount / MostGlimpsed) + 1), null)
        : Of(store, run);

    private static FittedRun Of(RunStore store, Run run, List<ScanPoint> points, SurfaceOptions? options)
    {
        var fitted = new FittedRun(run, run.ReadRig(), points, store.Calibration(run.CalibrationId), null, [.. AboutTheRun(run)]);
        if (points.Count == 0)
        {
            return fitted;
        }

        try
        {
            var scan = BenchOf.Scan(fitted.Rig, run.Plan, fitted.Calibration?.Terms, points);
            return fitted.With((scan with { Options = options ?? scan.Options }).Fit());
        }
        catch (BadInputException error)
        {
            return fitted with { Warnings = [.. fitted.Warnings, new("no-result", error.Message)] };
        }
    }

    private static IEnumerable<Warning> AboutTheRun(Run run) => run.State is RunState.Completed or RunState.Queued
        ? run.Remarks
        : [.. run.Remarks, new("incomplete", Invariant($"The scan is {run.State.Name()}, with {run.PointCount} of its {run.Plan.Points} points."))];

    private static IEnumerable<Warning> AboutTheBench(RigSettings rig, SurfaceResult result)
    {
        var offsets = result.AllReadings.H;
        if (!(offsets.Min() < result.Centre.Value && result.Centre.Value < offsets.Max()))
        {
            yield return new("one-sided", "The points lie on one side of the lens's axis. Both sides would fix the axis, and give a much smaller u(R).");
        }

        foreach (var (role, _) in rig.Devices.Where(device => device.Role != Role.Stage && device.Settings is AxisSettings { U: null }))
        {
            yield return new("assumed", $"No uncertainty was stated for the {role.InWords()}, so its positions are taken as exact.");
        }
    }
}
