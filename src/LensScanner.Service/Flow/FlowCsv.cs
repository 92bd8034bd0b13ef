using LensScanner.Acquisition.Flow;
using LensScanner.Devices.Sensors;
using LensScanner.Documents.Tables;

namespace LensScanner.Service.Flow;

/// <summary>The history of the flow, and captured calibration tables, as CSV.</summary>
internal static class FlowCsv
{
    public const string SimulatedNotice = "SIMULATED: these numbers rest on simulated sensors or a synthetic model.";

    private const string FlowHeading = "Q [m3/s]";

    /// <summary>A reading that was not good leaves its cell empty, so that no sum takes it in, and is named in the last column.</summary>
    /// <param name="samples">Gone through twice, because the rig's readings may have changed on the way.</param>
    public static void WriteHistory(TextWriter output, IEnumerable<FlowSample> samples, bool simulated)
    {
        var labels = samples.SelectMany(sample => sample.Readings).Select(reading => reading.Label).Distinct().ToList();
        var csv = Start(output, simulated);
        csv.WriteRow(["time", FlowHeading, "u_Q [m3/s]", "coverage factor", "state", "V [m3]", "u_V [m3]", "gaps [s]", .. labels, "marked readings"]);
        foreach (var (time, flow, totals, readings) in samples)
        {
            var marked = readings.Where(reading => reading.Status != ReadingStatus.Good).ToList();
            csv.WriteRow(
            [
                time.UtcDateTime, flow.Rate?.Value, flow.Rate?.StandardUncertainty, flow.Rate?.CoverageFactor, FlowJson.StatusName(flow.State),
                totals.Volume.Value, totals.Volume.StandardUncertainty, totals.GapSeconds,
                .. labels.Select(label => readings.FirstOrDefault(reading => reading.Label == label && reading.Status == ReadingStatus.Good)?.Value),
                string.Join(" | ", marked.Select(reading => $"{reading.Label} {FlowJson.StatusName(reading.Status)}")),
            ]);
        }
    }

    /// <summary>A table for 'transducer fit' or 'transducer adjust'.</summary>
    public static void WriteCaptures(TextWriter output, IReadOnlyList<CapturedPoint> points, bool simulated)
    {
        var labels = points.SelectMany(point => point.Readings).Select(reading => reading.Label).Distinct().ToList();
        WriteCaptureHeading(output, labels, simulated);
        foreach (var point in points)
        {
            WriteCapture(output, labels, point);
        }
    }

    public static void WriteCaptureHeading(TextWriter output, IReadOnlyList<string> labels, bool simulated) =>
        Start(output, simulated).WriteRow([.. labels, FlowHeading]);

    public static void WriteCapture(TextWriter output, IReadOnlyList<string> labels, CapturedPoint point) => new CsvWriter(output).WriteRow(
        [.. labels.Select(label => point.Readings.FirstOrDefault(reading => reading.Label == label)?.Mean), point.Reference]);

    private static CsvWriter Start(TextWriter output, bool simulated)
    {
        var csv = new CsvWriter(output);
        if (simulated)
        {
            csv.WriteComment(SimulatedNotice);
        }

        return csv;
    }
}
