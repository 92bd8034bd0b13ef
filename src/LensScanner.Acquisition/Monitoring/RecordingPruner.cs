using LensScanner.Acquisition.Engine;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Frees the room that old recordings take. Each keeps its entry, which says that its samples are gone.</summary>
internal static class RecordingPruner
{
    public static PruneAnswer Prune(this MonitorStore store, IEnumerable<Recording> recordings, DateTimeOffset now)
    {
        var pruned = new List<string>();
        var samples = 0L;
        foreach (var recording in recordings.Where(one => one.SampleCount > 0))
        {
            if (!recording.State.HasEnded())
            {
                throw new ConflictException($"Recording {recording.Id} is {recording.State.Word()}; end it first.");
            }

            // The entry is marked first, so that a crash half way cannot leave a short recording that looks whole.
            var remark = new Warning("pruned", Invariant($"Its {recording.SampleCount} samples were removed on {now.UtcDateTime:yyyy-MM-dd}."));
            store.Update(recording with { Remarks = [.. recording.Remarks, remark] });
            store.RemoveSamples(recording.Id);
            pruned.Add(recording.Id);
            samples += recording.SampleCount;
        }

        return new(pruned, samples);
    }
}
