using LensScanner.Documents.Tables;

namespace LensScanner.Documents.Recordings;

/// <summary>A row for each sample. Every U is expanded with k = 2, and a gap's cells are empty.</summary>
internal static class RecordingCsv
{
    public static void Write(RecordingStatus recording, IEnumerable<Sample> samples, TextWriter output)
    {
        var csv = new CsvWriter(output);
        csv.WriteRow(
            "t [s]", "R [mm]", "U_R [mm]", "U_random_R [mm]", "c [1/mm]", "U_c [1/mm]", "U_random_c [1/mm]", "gap",
            "window [s]", "h [mm]", "b [mm]", "carriage [mm]", "level", "time", "simulated");

        // A recording that had not begun when it was read has no time for its samples to count from.
        foreach (var (_, seconds, gap, value) in recording.Started is null ? [] : samples)
        {
            var radius = value?.Radius;
            var curvature = value?.Curvature;
            csv.WriteRow(
                Math.Round(seconds, 6), radius?.Value, radius?.ExpandedUncertainty, radius?.CoverageFactor * value?.URandomOfRadius,
                curvature?.Value, curvature?.ExpandedUncertainty, curvature?.CoverageFactor * value?.URandom, gap?.Word(),
                value is null ? null : Math.Round(value.Window, 6), value?.H, value?.B, value?.Carriage, value?.Level,
                recording.Started!.Value.AddSeconds(seconds), recording.Simulated);
        }
    }
}
