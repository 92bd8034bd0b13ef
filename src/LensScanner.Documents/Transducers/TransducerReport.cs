using LensScanner.Documents.Reports;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;
using ScottPlot;

namespace LensScanner.Documents.Transducers;

/// <summary>The page for a fitted characteristic, or for one unit's adjustment.</summary>
internal static class TransducerReport
{
    private const int MaxCurves = 5;

    private static readonly string[] Shades = ["#0072B2", "#8FC1DD", "#DDDDDD", "#EDB48A", "#D55E00"];

    public static string ToHtml(CharacteristicFit fit, IReadOnlyCollection<Warning> warnings)
    {
        var one = fit.Characteristic;
        var page = Start("Transducer characteristic", fit.Samples, one).Headline(fit.Headline(), fit.Detail()).Warnings(warnings).Facts(fit.Facts());
        AddPlots(page, one, fit.Samples);
        if (fit.Candidates.Count > 1)
        {
            page.Section("Models compared")
                .Paragraph("Each row is the best shape for its variable and weighting, judged by how well it predicts points left out of the fit.")
                .Table(fit.CandidateTable());
        }

        return page.ToHtml();
    }

    public static string ToHtml(UnitAdjustment adjustment, IReadOnlyCollection<Warning> warnings)
    {
        var page = Start("Adjustment of one unit", adjustment.Samples, adjustment.Unit)
            .Headline($"{Rounding.Significant(100 * adjustment.Deviation)} % from its type", $"{adjustment.Samples.Count} points")
            .Warnings(warnings).Table(adjustment.ToTable());
        AddPlots(page, adjustment.Unit, adjustment.Samples);
        return page.ToHtml();
    }

    private static ReportPage Start(string title, Samples samples, Characteristic one)
    {
        var page = new ReportPage(title, samples.Source);
        return one.Synthetic ? page.Banner(TransducerText.SyntheticNotice) : page;
    }

    private static void AddPlots(ReportPage page, Characteristic one, Samples samples)
    {
        var random = new RandomStream(0, 0);
        var shown = samples.Subset([.. Enumerable.Range(0, samples.Count).OrderBy(_ => random.NextDouble()).Take(Chart.MaxMarkers)]);
        var points = Enumerable.Range(0, shown.Count).Select(shown.Point).ToArray();
        var isRelative = one.Weighting.Kind != WeightingKind.Absolute;
        double[] residuals = [.. points.Zip(shown.Output.Values, (point, measured) => InPlotUnits(measured - one.ValueAt(point), measured))];
        var unit = isRelative ? "%" : one.Output.Unit;
        var label = (one.Output with { Name = "residual", Unit = unit }).Label;
        var held = one.Inputs.Count > 2 ? ", with the other inputs at the middle of their ranges" : "";
        var family = one.Inputs.Count > 1 ? $" at several values of {one.Inputs[1].Name}{held}" : "";
        var dots = one.Inputs.Count > 1 ? "The dots are the points, each shifted by the model to the nearest curve." : "The dots are the points.";
        page.Section("Characteristic").Figure(Curves(one, samples, shown), $"{one.Output.Name} against {one.Inputs[0].Name}{family}. {dots}");
        if (one.Inputs.Count > 1)
        {
            page.Figure(Influence(one, samples), $"The effect of {one.Inputs[1].Name}: each curve minus the one at the middle of its range.");
        }

        var signal = Chart.Grid(-1, 1).Select(one.Inputs[0].Unscaled).ToArray();
        var band = signal.Select(value => one.QuantityAt(At(one, value))).Select(at => InPlotUnits(at.ExpandedUncertainty, at.Value));
        page.Section("Residuals").Figure(
            new Chart(one.Inputs[0].Label, label).Band(signal, new double[signal.Length], [.. band], "± U").Points(shown.Inputs[0].Values, residuals),
            "Measured minus model, and the expanded uncertainty of one new reading at the middle of the influences' ranges.");
        for (var input = 1; input < Math.Min(one.Inputs.Count, 4); input++)
        {
            page.Figure(
                Map(one, shown, input, residuals, unit),
                $"Residual map over {one.Inputs[0].Name} and {one.Inputs[input].Name}; points at one place are averaged. Patches of one colour show a term that is missing.");
        }

        double InPlotUnits(double error, double output) => isRelative ? 100 * error / one.Weighting.ScaleAt(output) : error;
    }

    /// <summary>A point with every influence at the middle of its range, but for the first if it is given.</summary>
    private static double[] At(Characteristic one, double signal, double? influence = null) =>
        [signal, .. one.Inputs.Skip(1).Select((input, index) => index == 0 && influence is { } value ? value : input.Unscaled(0))];

    private static double[] Levels(Characteristic one, Samples samples) =>
        samples.Inputs[1].Values.Distinct().Order().ToArray() is { Length: > 1 and <= MaxCurves } levels
            ? levels
            : MathNet.Numerics.Generate.LinearSpaced(MaxCurves, one.Inputs[1].Min, one.Inputs[1].Max);

    private static string LevelText(InputScale input, double level) => Invariant($"{input.Name} = {level:G5} {input.Unit}").TrimEnd();

    /// <summary>A point measured at other influences than a curve's would look like a misfit, so only its residual is kept.</summary>
    private static Chart Curves(Characteristic one, Samples samples, Samples shown)
    {
        var chart = new Chart(one.Inputs[0].Label, one.Output.Label, 400);
        var levels = one.Inputs.Count > 1 ? Levels(one, samples) : [0];
        var dots = shown.Output.Values.Select((measured, index) => (Point: shown.Point(index), Measured: measured))
            .ToLookup(dot => levels.MinBy(level => Math.Abs(level - dot.Point.ElementAtOrDefault(1))));
        var signal = Chart.Grid(-1, 1).Select(one.Inputs[0].Unscaled).ToArray();
        foreach (var (series, level) in levels.Index())
        {
            var label = one.Inputs.Count > 1 ? LevelText(one.Inputs[1], level) : "";
            chart.Line(signal, Array.ConvertAll(signal, value => one.ValueAt(At(one, value, level))), label, series);
            double[] carried = [.. dots[level].Select(dot => dot.Measured - one.ValueAt(dot.Point) + one.ValueAt(At(one, dot.Point[0], level)))];
            _ = carried.Length == 0 ? chart : chart.Points([.. dots[level].Select(dot => dot.Point[0])], carried, series: series);
        }

        return chart;
    }

    private static Chart Influence(Characteristic one, Samples samples)
    {
        var chart = new Chart(one.Inputs[0].Label, $"change in {one.Output.Label}");
        var signal = Chart.Grid(-1, 1).Select(one.Inputs[0].Unscaled).ToArray();
        foreach (var (series, level) in Levels(one, samples).Index())
        {
            var change = Array.ConvertAll(signal, value => one.ValueAt(At(one, value, level)) - one.ValueAt(At(one, value)));
            chart.Line(signal, change, LevelText(one.Inputs[1], level), series);
        }

        return chart;
    }

    private static Chart Map(Characteristic one, Samples samples, int input, double[] residuals, string unit)
    {
        var chart = new Chart(one.Inputs[0].Label, one.Inputs[input].Label);
        var places = residuals.Index().GroupBy(point => (X: samples.Inputs[0].Values[point.Index], Y: samples.Inputs[input].Values[point.Index]))
            .Select(place => (place.Key.X, place.Key.Y, Residual: place.Average(point => point.Item))).ToList();
        var step = Math.Max(places.Max(place => Math.Abs(place.Residual)), 1e-15) / 2.49;

        // A legend of classes, because ScottPlot's colour bar is a bitmap, which its SVG leaves out.
        foreach (var shade in places.GroupBy(place => (int)Math.Round(place.Residual / step)).OrderBy(shade => shade.Key))
        {
            var dots = chart.Plot.Add.ScatterPoints(
                shade.Select(place => place.X).ToArray(), [.. shade.Select(place => place.Y)], Color.FromHex(Shades[shade.Key + 2]));
            dots.MarkerSize = places.Count > 200 ? 8 : 14;
            dots.LegendText = $"{Rounding.Significant(shade.Key * step)} {unit}".TrimEnd();
        }

        return chart;
    }
}
