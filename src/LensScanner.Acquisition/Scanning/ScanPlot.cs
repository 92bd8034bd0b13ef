using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics;

namespace LensScanner.Acquisition.Scanning;

/// <summary>What a display draws of a scan. Its size does not grow with the scan's.</summary>
internal sealed class ScanPlot
{
    private const int MostPoints = 600;
    private const int PointsOfCurve = 121;

    /// <summary>The fit is repeated after each of so many points, and then after each eighth more.</summary>
    private const int EveryPointUpTo = 40;

    /// <summary>From here on it is repeated only when the points have doubled, so that all the fits together cost little more than the last.</summary>
    private const int DoublingFrom = 2000;

    private readonly List<(int Count, Quantity? Radius)> _history;

    // Later points may show that the history so far was the back's.
    private readonly bool _isSwapped;

    /// <param name="earlier">Of the same scan, whose fits of the first points still hold.</param>
    public ScanPlot(FittedRun fitted, ScanAnswer scan, ScanPlot? earlier)
    {
        var result = fitted.Result;
        _isSwapped = result?.Faces?.IsSwapped == true;
        _history = earlier?._isSwapped == _isSwapped ? [.. earlier._history] : [];
        var front = result?.Readings ?? BenchOf.Readings(fitted.Rig, fitted.Points);
        if (fitted.Points.Count == fitted.Run.PointCount)
        {
            ExtendHistory(fitted, result?.AllReadings ?? front);
        }

        var shown = PaperPlots.Sample(front.Count, MostPoints).OrderBy(point => front.H[point]).ToList();
        var grid = result is null ? [] : Generate.LinearSpaced(PointsOfCurve, front.H.Min(), front.H.Max());
        var curves = result?.Problem.Model.Predict(result.Estimate.Values, grid, result.Problem.Screens) ?? [];
        Answer = new(
            scan,
            H: shown.ConvertAll(point => front.H[point]),
            B: shown.ConvertAll(point => front.B[point]),
            BFar: front.Second is { } far ? shown.ConvertAll(point => far[point]) : null,
            Residuals: [.. (result?.Estimate.Residuals ?? []).Select(screen => shown.ConvertAll(point => screen[point]))],
            new FittedCurve(grid, [.. curves]),
            ConvergenceOf([.. _history, (fitted.Run.PointCount, result is { IsFlat: false } ? result.Radius : null)]))
        {
            Back = result is null ? null : BackCurve.Of(result, MostPoints),
            Section = result?.Faces is null ? null : LensSection.Of(result),
        };
    }

    public PlotAnswer Answer { get; }

    private static Convergence ConvergenceOf(List<(int Count, Quantity? Radius)> history)
    {
        var steps = history.FindAll(step => step.Radius is not null);
        return new(
            steps.ConvertAll(step => step.Count),
            steps.ConvertAll(step => step.Radius!.Value.Value),
            steps.ConvertAll(step => step.Radius!.Value.ExpandedUncertainty));
    }

    private static int After(int count) => count switch
    {
        < EveryPointUpTo => count + 1,
        < DoublingFrom => count + (count / 8),
        _ => 2 * count,
    };

    private void ExtendHistory(FittedRun fitted, Readings all)
    {
        var measured = all.Measured();
        var geometry = fitted.Result?.Geometry ?? BenchOf.Geometry(fitted.Rig, fitted.Run.Plan, fitted.Calibration?.Terms, fitted.Points);
        for (var count = _history is [.., var last] ? After(last.Count) : ScanPlan.MinPoints; count < all.Count; count = After(count))
        {
            var fit = new RunningFit(geometry, fitted.Run.Plan.Surface);
            fit.Refit(all.Select([.. measured.TakeWhile(point => point < count)]));
            _history.Add((count, fit.Curvature?.Covers(0) == false ? fit.Radius : null));
        }
    }
}
