using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Reports;
using LensScanner.Metrology.Uncertainty;
using LensScanner.Service.Runs;

namespace LensScanner.Service.Monitoring;

internal static class RecordingReport
{
    /// <summary>How many samples a report's summary should keep.</summary>
    public const int MostPoints = 3000;

    /// <summary>R is drawn only while its U is less than this part of it, as it runs off to infinity near a flat.</summary>
    private const double MostRelativeU = 0.1;

    public static string ToHtml(this RecordingSummary summary)
    {
        var recording = summary.Recording;
        var page = new ReportPage(
            $"{(recording.IsSimulated ? "Simulated recording" : "Recording")} of {recording.Plan.Lens ?? "a lens"}",
            $"{recording.Id}, {RunText.Time(recording.Created)}");
        if (recording.IsSimulated)
        {
            page.Banner(RunText.SimulatedNotice);
        }

        if (recording.State != RunState.Completed)
        {
            page.Banner($"This recording is {recording.State.Name()}, and not complete. {recording.Reason}");
        }

        (summary.Headline() is var (result, detail) ? page.Headline(result, detail) : page).Warnings(summary.Warnings());
        if (summary is { Least.Value: { } least, Greatest.Value: { } greatest })
        {
            var remark = $"The band is ± U, and a break is a gap.{(summary.IsThinned ? " The samples are thinned for the plot, with every peak kept." : "")}";
            if (new[] { least, greatest }.All(value => value.Radius?.ExpandedUncertainty < MostRelativeU * Math.Abs(value.Radius!.Value.Value))
                && least.Curvature.Value * greatest.Curvature.Value > 0)
            {
                page.Figure(Draw(summary.Trace, "R [mm]", value => value.Radius), $"The radius at the vertex. {remark}");
            }

            page.Figure(
                Draw(summary.Trace, "curvature [1/m]", value => Quantity.Of(1000 * value.Curvature.Value, 1000 * value.Curvature.StandardUncertainty, "1/m")),
                $"The curvature 1/R, which is sound through flat too. {remark}");
        }

        return page.Section("Settings").Facts(summary.Facts()).Folded("The rig's settings in full", recording.RigJson).ToHtml();
    }

    private static Chart Draw(List<Sample> trace, string label, Func<Observation, Quantity?> quantityOf)
    {
        var chart = new Chart("t [s]", label);
        var run = new List<(double Time, Quantity Quantity)>();
        foreach (var sample in trace.Append(default))
        {
            if (sample.Value is { } value && quantityOf(value) is { } quantity)
            {
                run.Add((sample.Seconds, quantity));
            }
            else if (run.Count > 0)
            {
                double[] times = [.. run.Select(point => point.Time)], values = [.. run.Select(point => point.Quantity.Value)];
                double[] expanded = [.. run.Select(point => point.Quantity.ExpandedUncertainty)];
                _ = run.Count == 1 ? chart.Points(times, values, errors: expanded) : chart.Band(times, values, expanded, opacity: 0.25).Line(times, values);
                run.Clear();
            }
        }

        return chart;
    }
}
