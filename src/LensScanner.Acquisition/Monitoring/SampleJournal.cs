using LensScanner.Acquisition.Scanning;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>
/// Numbers the samples and commits them in batches, as a commit for each would be slower than the detector. The disk works on
/// one batch while the next is read, and nobody hears of a sample before it is stored.
/// </summary>
internal sealed class SampleJournal(RigContext context, MonitorStore store, Recording recording)
{
    /// <summary>In s: about the most that a crash can lose.</summary>
    private const double BatchTime = 0.1;

    private const int MostWaiting = 10_000;

    private List<Sample> _batch = [];
    private Task _storing = Task.CompletedTask;
    private long _next = recording.SampleCount;
    private double _flushedAt = double.NegativeInfinity;
    private Gap? _gap;

    /// <summary>Whether all that the recording has is gaps, as far as is known here.</summary>
    public bool LacksValues { get; private set; } = recording.SampleCount == 0;

    public Task AddAsync(double seconds, Observation value)
    {
        LacksValues = false;
        return AddAsync(seconds, null, value);
    }

    /// <summary>A gap is marked once, where it begins.</summary>
    public Task AddAsync(double seconds, Gap gap) => gap == _gap ? CommitIfDueAsync(seconds) : AddAsync(seconds, gap, null);

    /// <summary>Returns when every sample is on the disk. A gap that is still open is marked again, to give it an end.</summary>
    public async Task CloseAsync(double seconds)
    {
        await (_gap is null ? CommitAsync() : AddAsync(seconds, _gap, null));
        await _storing;
    }

    private Task AddAsync(double seconds, Gap? gap, Observation? value)
    {
        _batch.Add(new Sample(_next++, seconds, _gap = gap, value));
        return CommitIfDueAsync(seconds);
    }

    private Task CommitIfDueAsync(double seconds)
    {
        // A gap may be the last news for a long time, so it does not wait.
        var isDue = _gap is not null || _batch.Count >= MostWaiting || (seconds - _flushedAt >= BatchTime && _storing.IsCompleted);
        _flushedAt = isDue ? seconds : _flushedAt;
        return isDue ? CommitAsync() : Task.CompletedTask;
    }

    private async Task CommitAsync()
    {
        if (_batch is not [.., var last] batch)
        {
            return;
        }

        await _storing;
        _batch = [];
        _storing = Task.Run(() =>
        {
            store.Add(recording.Id, batch);
            context.Listener?.Invoke(new SamplesStored(batch, recording.Plan.Seconds is { } length ? Math.Min(1, last.Seconds / length) : null));
        });
    }
}
