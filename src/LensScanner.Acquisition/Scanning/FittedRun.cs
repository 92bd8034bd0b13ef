using LensScanner.Acquisition.Engine;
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
    private const int MostFittedLive = 4000;

    /// <summary>Whether it may pass or fail. It may not where a warning says that it can be far outside its U.</summary>
    public bool MayBeJudged => Result is not null && !Run.Notes.IsVoided() && !Warnings.Any(warning => warning.ForbidsVerdict());

    private Warning? TemperatureDoubt { get; init; }

    /// <summary>The same run with another fit of its points. Where they scatter more than they should, u is widened to match.</summary>
    public FittedRun With(SurfaceResult result)
    {
        var widened = result.Widened();
        return this with { Result = widened, Warnings = Reviewed([.. AboutTheBench(Rig, widened), .. widened.Warnings]) };
    }

    /// <summary>The same, with its run holding what lists show of it.</summary>
    public FittedRun Summarised(JobOrder order) => this with
    {
        Run = Run with
        {
            Radius = Result?.Radius,
            Verdict = this.Judge(order)?.Decision.Verdict,
            Summary = new(Warnings, Result?.Lens?.BackRadius, Result?.Lens?.Power),
        },
    };

    /// <param name="options">Where the fit is to differ from the run's plan.</param>
    public static FittedRun Of(RunStore store, Run run, SurfaceOptions? options = null)
    {
        var points = store.Points(run.Id);
        return Of(store, run with { PointCount = points.Count }, points, options);
    }

    /// <summary>For a display that asks again and again: a long scan that is still running is fitted on an even sample of its points.</summary>
    public static FittedRun ForDisplay(RunStore store, Run run) => run is { State: RunState.Running, PointCount: > MostFittedLive }
        ? Of(store, run, store.Points(run.Id, every: (run.PointCount / MostFittedLive) + 1), null)
        : Of(store, run);

    private static FittedRun Of(RunStore store, Run run, List<ScanPoint> points, SurfaceOptions? options)
    {
        var (rig, doubt) = LoggedTemperature.Apply(run.ReadRig(), run, store);
        var fitted = new FittedRun(run, rig, points, store.Calibration(run.CalibrationId), null, []) { TemperatureDoubt = doubt };
        fitted = fitted with { Warnings = fitted.Reviewed([]) };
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
            var mayHaveTwoSpots = run is { Plan.BackFace: BackFace.Dead, State: RunState.Completed or RunState.Failed } && points.Count >= run.Plan.Points;
            var advice = mayHaveTwoSpots ? " If the back face does reflect, scan again with --back-face bare." : "";
            return fitted with { Warnings = [.. fitted.Warnings, new("no-result", error.Message + advice)] };
        }
    }

    /// <summary>Only a completed run has a verdict to withhold.</summary>
    private List<Warning> Reviewed(IEnumerable<Warning> ofTheFit)
    {
        var own = AboutTheRun(Run).Append(TemperatureDoubt).OfType<Warning>();
        return RunReview.Reviewed(own.Concat(ofTheFit), Run.Notes).FindAll(warning => Run.State == RunState.Completed || warning.Code != LensWarnings.Unaccepted);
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
