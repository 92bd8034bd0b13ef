using LensScanner.Documents.Reports;
using LensScanner.Documents.Scans;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Documents.Recordings;

internal static class RecordingReport
{
    /// <summary>How many samples a report's summary should keep.</summary>
    public const int MostPoints = 3000;

    /// <summary>R is drawn only while its U is less than this part of it, as it runs off to infinity near a flat.</summary>
    private const double MostRelativeU = 0.1;

    /// <param name="rigJson">The rig's settings, as the text of a rig file.</param>
    public static string ToHtml(this RecordingAnswer recording, string rigJson)
    {
        var page = new ReportPage(
            $"{(recording.Simulated ? "Simulated recording" : "Recording")} of {recording.Lens ?? "a lens"}", $"{recording.Id}, {RunText.Time(recording.Time)}");
        if (recording.Simulated)
        {
            page.Banner(SimulatedRig.Notice);
        }

        if (recording.State != RunState.Completed)
        {
            page.Banner($"This recording is {recording.State.Word()}, and not complete. {recording.Reason}");
        }

        if (recording.Headline() is var (result, detail))
        {
            page.Headline(result, detail);
        }

        page.Warnings(recording.Warnings.WithoutNotice());
        if (recording is { LeastConvex.Sample.Value: { } least, MostConvex.Sample.Value: { } greatest })
        {
            var remark = $"The band is ± U, and a break is a gap.{(recording.Thinned ? " The samples are thinned for the plot, with every peak kept." : "")}";
            if (HasUsefulRadius(least) && HasUsefulRadius(greatest) && least.Curvature.Value * greatest.Curvature.Value > 0)
            {
                page.Figure(Draw(recording.Samples, "R [mm]", value => value.Radius), $"The radius at the vertex. {remark}");
            }

            page.Figure(
                Draw(recording.Samples, "curvature [1/m]", value => Quantity.Of(1000 * value.Curvature.Value, 1000 * value.Curvature.StandardUncertainty, "1/m")),
                $"The curvature 1/R, which stays valid when the surface passes through flat. {remark}");
        }

        return page.Section("Settings").Facts(recording.Facts()).Folded("The rig's settings in full", rigJson).ToHtml();
    }

    private static bool HasUsefulRadius(Observation value) => value.Radius is { } radius && radius.ExpandedUncertainty < MostRelativeU * Math.Abs(radius.Value);

    private static Chart Draw(IEnumerable<SampleAnswer> samples, string label, Func<Observation, Quantity?> quantityOf)
    {
        var chart = new Chart("t [s]", label);
        var stretch = new List<(double Time, Quantity Quantity)>();
        foreach (var sample in samples)
        {
            if (sample.Sample.Value is { } value && quantityOf(value) is { } quantity)
            {
                stretch.Add((sample.T, quantity));
            }
            else
            {
                DrawStretch(chart, stretch);
                stretch.Clear();
            }
        }

        DrawStretch(chart, stretch);
        return chart;
    }

    /// <summary>The readings between two gaps.</summary>
    private static void DrawStretch(Chart chart, List<(double Time, Quantity Quantity)> stretch)
    {
        double[] times = [.. stretch.Select(point => point.Time)];
        double[] values = [.. stretch.Select(point => point.Quantity.Value)];
        double[] expanded = [.. stretch.Select(point => point.Quantity.ExpandedUncertainty)];
        if (stretch.Count == 1)
        {
            chart.Points(times, values, errors: expanded);
        }
        else if (stretch.Count > 1)
        {
            chart.Band(times, values, expanded, opacity: 0.25).Line(times, values);
        }
    }
}
