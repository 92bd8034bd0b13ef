using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>A run, fitted from what the store holds. A live result is made this way too, so the two cannot differ.</summary>
/// <param name="Result">Null where the points give none, and then a warning says why.</param>
/// <param name="Warnings">The run's and the result's.</param>
internal sealed record FittedRun(
    Run Run, RigSettings Rig, IReadOnlyList<ScanPoint> Points, StoredCalibration? Calibration, SurfaceResult? Result, IReadOnlyList<Warning> Warnings)
{
    private const int MostGlimpsed = 4000;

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
        var (rig, calibration) = (run.ReadRig(), store.Calibration(run.CalibrationId));
        List<Warning> warnings = [.. run.Remarks];
        if (run.State is not (RunState.Completed or RunState.Queued))
        {
            warnings.Add(new("incomplete", Invariant($"The scan is {run.State.Name()}, with {run.PointCount} of its {run.Plan.Points} points.")));
        }

        SurfaceResult? result = null;
        try
        {
            var geometry = BenchOf.Geometry(rig, run.Plan, calibration?.Terms, points);
            result = points.Count == 0 ? null : SurfaceAnalysis.Fit(BenchOf.Readings(rig, points), geometry, options ?? run.Plan.Surface);
            warnings.AddRange(result is null ? [] : [.. AboutTheBench(rig, points, result), .. result.Warnings]);
        }
        catch (BadInputException error)
        {
            warnings.Add(new("no-result", error.Message));
        }

        return new FittedRun(run, rig, points, calibration, result, warnings);
    }

    private static IEnumerable<Warning> AboutTheBench(RigSettings rig, List<ScanPoint> points, SurfaceResult result)
    {
        var (radius, centre) = (result.Radius, result.Centre.Value);
        if (Math.Min(centre - points.Min(point => point.H), points.Max(point => point.H) - centre) <= 0)
        {
            yield return new("one-sided", "The points lie on one side of the lens's axis. Both sides would fix the axis, and give a much smaller u(R).");
        }

        // A line that misses the vertex meets the surface at a slant β, where tan 2β ≈ across/d, and b grows by 1.5·β².
        var across = points.Average(point => point.Across);
        var bias = 1.5 * Math.Pow(across / (2 * rig.Screen.Distance), 2) * Math.Abs(radius.Value);
        if (bias > radius.StandardUncertainty / 3 && !result.IsFlat)
        {
            yield return new("off-axis", $"The spot lies {Significant(across)} mm to one side of the detector's line. If that is because the scan misses "
                + $"the vertex, R comes out about {Significant(bias)} mm too short: centre the lens across the scan.");
        }

        foreach (var (role, _) in rig.Devices.Where(device => device.Role != Role.Stage && device.Settings is AxisSettings { U: null }))
        {
            yield return new("assumed", $"No uncertainty was stated for the {role.InWords()}, so its positions are taken as exact.");
        }
    }
}
