using LensScanner.Acquisition.Monitoring;
using LensScanner.Documents.Tables;

namespace LensScanner.Service.Monitoring;

/// <summary>A row for each sample. Every U is expanded with k = 2, and a gap's cells are empty.</summary>
internal static class RecordingCsv
{
    public static void Write(MonitorStore store, Recording recording, TextWriter output)
    {
        var csv = new CsvWriter(output);
        csv.WriteRow(
            "t [s]", "R [mm]", "U_R [mm]", "U_random_R [mm]", "c [1/mm]", "U_c [1/mm]", "U_random_c [1/mm]", "gap",
            "window [s]", "h [mm]", "b [mm]", "carriage [mm]", "level", "time", "simulated");
        foreach (var (_, seconds, gap, value) in store.AllSamples(recording.Id))
        {
            var (radius, curvature) = (value?.Radius, value?.Curvature);
            csv.WriteRow(
                Math.Round(seconds, 6), radius?.Value, radius?.ExpandedUncertainty, radius?.CoverageFactor * value?.URandomOfRadius,
                curvature?.Value, curvature?.ExpandedUncertainty, curvature?.CoverageFactor * value?.URandom, gap?.Name(),
                value is null ? null : Math.Round(value.Window, 6), value?.H, value?.B, value?.Carriage, value?.Level,
                recording.Started!.Value.AddSeconds(seconds), recording.IsSimulated);
        }
    }
}
