using LensScanner.Documents.Reports;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Surfaces;

/// <summary>The plots of a fitted surface.</summary>
internal static class SurfaceFigures
{
    private const int MostPointRadii = 200;
    private const int BackSeries = 4;

    /// <summary>Drawn to scale, for a lens that showed both its faces.</summary>
    public static ReportPage LensSection(this ReportPage page, SurfaceResult result)
    {
        if (result.Faces is null || Contracts.LensSection.Of(result) is not { H: [_, _, ..] } section)
        {
            return page;
        }

        var chart = new Chart("distance from the axis [mm]", "depth [mm]", height: 280);
        if (section.Back is { } back)
        {
            double[] middle = [.. section.Front.Zip(back, (near, far) => (near + far) / 2)];
            chart.Band(section.H, middle, [.. back.Zip(middle, (far, mid) => far - mid)], series: 5, opacity: 0.25).Line(section.H, back, "back", BackSeries);
        }

        chart.Line(section.H, section.Front, "front").Plot.Axes.SquareUnits();
        var caption = section.Back is null
            ? "The front face, to scale, with the beam coming from below. The back can be drawn only with the thickness and the glass."
            : "A section through the lens, to scale, with the beam coming from below.";
        return page.Figure(chart, caption);
    }

    public static ReportPage Measurements(this ReportPage page, SurfaceResult result)
    {
        var readings = result.Readings;
        var shown = PaperPlots.Sample(readings.Count, Chart.MaxMarkers);
        double[] Shown(IReadOnlyList<double> values) => [.. shown.Select(point => values[point])];
        var h = Shown(readings.H);
        var grid = Chart.Grid(readings.H.Min(), readings.H.Max());
        var curves = result.Problem.Model.Predict(result.Estimate.Values, grid, result.Problem.Screens);
        string[] names = readings.Second is null ? [readings.Other is null ? "measured" : "front"] : ["b1, near screen", readings.SecondIsStep ? "b2, step to the far screen" : "far screen"];
        Chart spots = new("offset h [mm]", readings.AreSlopes ? "slope [µrad]" : "spot b [mm]"), residuals = new("offset h [mm]", "residual / u", height: 280);
        residuals.Band([grid[0], grid[^1]], [0, 0], [2, 2], opacity: 0.1).Line([grid[0], grid[^1]], [0, 0], series: 6, isGuide: true);
        for (var screen = 0; screen < names.Length; screen++)
        {
            spots.Line(grid, curves[screen], screen == 0 ? "fit" : "", series: 1).Points(h, Shown(screen == 0 ? readings.B : readings.Second!), names[screen], 2 * screen);
        }

        foreach (var (screen, series) in result.Estimate.Residuals.Index())
        {
            residuals.Points(h, Shown(series), result.Estimate.Residuals.Length > 1 || result.Lens is not null ? names[screen] : "", 2 * screen);
        }

        if (BackCurve.Of(result, Chart.MaxMarkers) is { } back)
        {
            if (back.Residuals.Length > 0)
            {
                spots.Line(back.CurveH, back.CurveB, series: 1);
                residuals.Points(back.H, back.Residuals, "back", BackSeries);
            }

            spots.Points(back.H, back.B, "back", BackSeries);
        }

        if (result.Excluded.Count > 0)
        {
            var all = result.AllReadings;
            spots.Points([.. result.Excluded.Select(point => all.H[point])], [.. result.Excluded.Select(point => all.B[point])], "left out", series: 3);
        }

        var sample = shown.Count < readings.Count ? Invariant($" An even sample of {shown.Count} of the {readings.Count} points is drawn.") : "";
        return page.Figure(spots, (readings.AreSlopes ? "The angle of the surface's normal." : "The spot position against the beam offset.") + sample)
            .Figure(residuals, "Each point's residual, divided by its uncertainty. About 95 % should lie in the band.");
    }

    /// <summary>R against α, as in figures 3 and 5 of Więcek et al.; or against h, where single points give no radius.</summary>
    public static ReportPage Radii(this ReportPage page, SurfaceResult result)
    {
        if (result.Model >= SurfaceModel.Conic)
        {
            var h = Chart.Grid(0, result.Reach());
            var local = Array.ConvertAll(h, result.LocalRadius);
            return page.Figure(Bands(new Chart("distance from the axis h [mm]", "local radius [mm]"), h, local), "The local radius of curvature, with its bands u and U.")
                .Figure(
                    Bands(new Chart("distance from the axis h [mm]", "from the fit [mm]", 260), h, Array.ConvertAll(local, radius => radius with { Value = 0 })),
                    "The same bands, about the fitted local radius.");
        }

        // Near the axis a point says next to nothing about R, and its error bar would flatten the rest.
        var centre = result.Centre.Value;
        var reach = result.Reach();
        var points = result.PointRadii(MostPointRadii).FindAll(point => Math.Abs(point.H - centre) > 0.1 * reach);
        var offsets = Chart.Grid(result.Readings.H.Min() - centre, result.Readings.H.Max() - centre);
        var toLocal = points.ConvertAll(point => result.Model == SurfaceModel.Sphere ? 1 : Math.Pow(Math.Cos(double.DegreesToRadians(point.Alpha)), -3));
        var chart = Bands(new Chart("angle of incidence α [°]", "radius [mm]"), Array.ConvertAll(offsets, result.Alpha), Array.ConvertAll(offsets, result.LocalRadius)).Points(
            [.. points.Select(point => point.Alpha)],
            [.. points.Zip(toLocal, (point, factor) => factor * point.Radius.Value)],
            "each point, ± u",
            errors: [.. points.Zip(toLocal, (point, factor) => factor * point.Radius.StandardUncertainty)]);
        return page.Figure(chart, "The local radius that each point gives on its own, and the fitted one with its bands u and U. Points very near the axis are not drawn.");
    }

    /// <summary>Figure 2 of Więcek et al.</summary>
    public static ReportPage Criterion(this ReportPage page, SurfaceResult result)
    {
        if (result.CriterionValley() is not [_, _, ..] valley)
        {
            return page;
        }

        double[] criterion = [.. valley.Select(at => at.Criterion)];
        Chart Plot(string axis, double[] x, double mark, string label) => new Chart(axis, "criterion φ", height: 280)
            .Line(x, criterion, "φ").Line([mark, mark], [criterion.Min(), criterion.Max()], label, series: 1, isGuide: true);
        var radius = result.Radius;
        var distance = result.Distance;
        return page.Section("Radius against distance")
            .Paragraph("A longer distance d and a longer radius explain almost the same spots. The curves follow that valley, with d at its best for each R. "
                + "Their lowest point is what the spots alone would give; the result also uses what is known of d.")
            .Figure(
                Plot("radius R [mm]", [.. valley.Select(at => at.Radius)], radius.Value, $"result, R = {Like(radius.Value, radius.ExpandedUncertainty)}"),
                "The linearised criterion φ against R.")
            .Figure(
                Plot("distance d [mm]", [.. valley.Select(at => at.Distance)], distance.Value, $"used, d = {Like(distance.Value, distance.ExpandedUncertainty)}"),
                "The same criterion against d.");
    }

    private static Chart Bands(Chart chart, double[] x, Quantity[] radii)
    {
        var values = Array.ConvertAll(radii, radius => radius.Value);
        return chart.Band(x, values, Array.ConvertAll(radii, radius => radius.ExpandedUncertainty), "± U", series: 1)
            .Band(x, values, Array.ConvertAll(radii, radius => radius.StandardUncertainty), "± u", series: 1, opacity: 0.3)
            .Line(x, values, "fit", series: 1);
    }
}
