using LensScanner.Documents.Tables;

namespace LensScanner.Documents.Flow;

/// <summary>The history of the flow, and captured calibration tables, as CSV.</summary>
internal static class FlowCsv
{
    public const string SimulatedNotice = "SIMULATED: these numbers come from simulated sensors or a synthetic model.";

    private const string FlowHeading = "Q [m3/s]";

    /// <summary>A reading that was not good leaves its cell empty, so that no sum takes it in, and is named in the last column.</summary>
    /// <param name="samples">Gone through twice, because the rig's readings may have changed on the way.</param>
    public static void WriteHistory(TextWriter output, IEnumerable<FlowSampleAnswer> samples, bool simulated)
    {
        var labels = samples.SelectMany(sample => sample.Readings).Select(reading => reading.Label).Distinct().ToList();
        var csv = Start(output, simulated);
        csv.WriteRow(["time", FlowHeading, "u_Q [m3/s]", "coverage factor", "state", "V [m3]", "u_V [m3]", "gaps [s]", .. labels, "marked readings"]);
        foreach (var sample in samples)
        {
            var readings = sample.Readings.ToList();
            var marked = readings.Where(reading => reading.Flaw is not null).Select(reading => $"{reading.Label} {reading.Flaw}");
            csv.WriteRow(
            [
                sample.Time?.UtcDateTime, sample.Flow?.Value, sample.Flow?.StandardUncertainty, sample.Flow?.CoverageFactor, sample.State,
                sample.Volume?.Value, sample.Volume?.StandardUncertainty, sample.GapSeconds,
                .. labels.Select(label => readings.Find(reading => reading.Label == label && reading.Flaw is null)?.Value),
                string.Join(" | ", marked),
            ]);
        }
    }

    /// <summary>A table for 'transducer fit' or 'transducer adjust'.</summary>
    public static void WriteCaptures(TextWriter output, IReadOnlyList<CapturedPointAnswer> points, bool simulated)
    {
        var labels = points.SelectMany(point => point.Readings).Select(reading => reading.Name).Distinct().ToList();
        WriteCaptureHeading(output, labels, simulated);
        foreach (var point in points)
        {
            WriteCapture(output, labels, point);
        }
    }

    public static void WriteCaptureHeading(TextWriter output, IReadOnlyList<string> labels, bool simulated) =>
        Start(output, simulated).WriteRow([.. labels, FlowHeading]);

    public static void WriteCapture(TextWriter output, IReadOnlyList<string> labels, CapturedPointAnswer point) => new CsvWriter(output).WriteRow(
        [.. labels.Select(label => point.Readings.FirstOrDefault(reading => reading.Name == label)?.Mean), point.Reference]);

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
