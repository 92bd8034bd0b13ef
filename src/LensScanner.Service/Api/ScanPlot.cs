using System.Text.Json.Nodes;
using LensScanner.Acquisition.Scanning;
using LensScanner.Documents.Json;
using LensScanner.Documents.Reports;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Service.Api;

/// <summary>What a display draws of a scan. Its size does not grow with the scan's.</summary>
internal sealed class ScanPlot
{
    private const int MostPoints = 600;

    private readonly List<(int Count, Quantity? Radius)> _trail;

    /// <param name="earlier">Of the same scan, whose fits of the first points still hold.</param>
    public ScanPlot(FittedRun fitted, JsonObject scan, ScanPlot? earlier)
    {
        _trail = [.. earlier?._trail ?? []];
        var (points, result) = (fitted.Points, fitted.Result);
        if (points.Count == fitted.Run.PointCount)
        {
            ExtendTrail(fitted);
        }

        var shown = PaperPlots.Sample(points.Count, MostPoints).OrderBy(point => points[point].H).ToList();
        var grid = result is null ? [] : Chart.Grid(result.Readings.H.Min(), result.Readings.H.Max());
        var curves = result?.Problem.Model.Predict(result.Estimate.Values, grid, result.Problem.Screens) ?? [];
        List<(int Count, Quantity? Radius)> trail = [.. _trail, (fitted.Run.PointCount, result is { IsFlat: false } ? result.Radius : null)];
        trail.RemoveAll(step => step.Radius is null);
        Json = new JsonObject
        {
            ["scan"] = scan,
            ["h"] = List(shown.Select(point => points[point].H)),
            ["b"] = List(shown.Select(point => points[point].Near.B)),
            ["bFar"] = points is [{ Far: not null }, ..] ? List(shown.Select(point => points[point].Far!.Value.B)) : null,
            ["residuals"] = (result?.Estimate.Residuals ?? []).Select(screen => List(shown.Select(point => screen[point]))).ToJsonArray(),
            ["curve"] = new JsonObject { ["h"] = List(grid), ["b"] = curves.Select(List).ToJsonArray() },
            ["convergence"] = new JsonObject
            {
                ["points"] = List(trail.Select(step => (double)step.Count)),
                ["radius"] = List(trail.Select(step => step.Radius!.Value.Value)),
                ["U"] = List(trail.Select(step => step.Radius!.Value.ExpandedUncertainty)),
            },
        }.ToJsonString();
    }

    public string Json { get; }

    private static JsonArray List(IEnumerable<double> values) => values.Select(value => ResultJson.Number(value)).ToJsonArray();

    /// <summary>Each of the first counts, and then ever fewer, so that all of them together cost little more than the last.</summary>
    private static int After(int count) => count < 40 ? count + 1 : count < 2000 ? count + (count / 8) : 2 * count;

    private void ExtendTrail(FittedRun fitted)
    {
        var geometry = BenchOf.Geometry(fitted.Rig, fitted.Run.Plan, fitted.Calibration?.Terms, fitted.Points);
        for (var count = _trail is [.., var last] ? After(last.Count) : ScanPlan.MinPoints; count < fitted.Points.Count; count = After(count))
        {
            var fit = new RunningFit(geometry, fitted.Run.Plan.Surface);
            fit.Refit(BenchOf.Readings(fitted.Rig, [.. fitted.Points.Take(count)]));
            _trail.Add((count, fit.Curvature?.Covers(0) == false ? fit.Radius : null));
        }
    }
}
