namespace LensScanner.Acquisition.Monitoring;

/// <summary>What a recording comes to, from one pass over its samples.</summary>
internal sealed class RecordingSummary
{
    /// <param name="mostPoints">How many samples <see cref="Trace"/> may have.</param>
    public RecordingSummary(MonitorStore store, Recording recording, int mostPoints)
    {
        Recording = recording;

        // A stretch of the recording is drawn by its first and last samples, its two extremes, and its first gap.
        var stretch = recording.SampleCount <= mostPoints ? 1 : (int)Math.Ceiling(5.0 * recording.SampleCount / mostPoints);
        Sample? before = null;
        foreach (var samples in store.AllSamples(recording.Id).TakeWhile(sample => sample.Index < recording.SampleCount).Chunk(stretch))
        {
            foreach (var sample in samples)
            {
                Count(sample, before);
                before = sample;
            }

            var good = samples.Where(sample => sample.Value is not null).OrderBy(sample => sample.Value!.Curvature.Value).ToList();
            Sample[] kept = [samples[0], samples[^1], .. good.Take(1), .. good.TakeLast(1), .. samples.Where(sample => sample.Gap is not null).Take(1)];
            Trace.AddRange(kept.DistinctBy(sample => sample.Index).OrderBy(sample => sample.Index));
        }

        Seconds = before?.Seconds ?? 0;
    }

    public Recording Recording { get; }

    /// <summary>All the samples; or, of a long recording, enough of them to draw it with its peaks and gaps.</summary>
    public List<Sample> Trace { get; } = [];

    public bool IsThinned => Trace.Count < Recording.SampleCount;

    /// <summary>How many samples have a value.</summary>
    public long Readings { get; private set; }

    public double Seconds { get; }

    /// <summary>Readings a second, outside the gaps.</summary>
    public double Rate => Readings / (Seconds - Gaps.Values.Sum(gap => gap.Seconds));

    public SortedDictionary<Gap, (int Count, double Seconds)> Gaps { get; } = [];

    public Sample? Last { get; private set; }

    /// <summary>By curvature, which has an order through flat as R has not.</summary>
    public Sample? Least { get; private set; }

    public Sample? Greatest { get; private set; }

    private void Count(Sample sample, Sample? before)
    {
        if (before is { Gap: { } ended } start)
        {
            Gaps[ended] = Gaps[ended] with { Seconds = Gaps[ended].Seconds + sample.Seconds - start.Seconds };
        }

        if (sample.Gap is { } gap)
        {
            Gaps[gap] = (Gaps.GetValueOrDefault(gap).Count + (gap == before?.Gap ? 0 : 1), Gaps.GetValueOrDefault(gap).Seconds);
            return;
        }

        var curvature = sample.Value!.Curvature.Value;
        Readings = Readings + 1;
        Last = sample;
        Least = Least?.Value!.Curvature.Value <= curvature ? Least : sample;
        Greatest = Greatest?.Value!.Curvature.Value >= curvature ? Greatest : sample;
    }
}
