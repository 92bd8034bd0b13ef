using System.Collections.Concurrent;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Service.Api;

/// <summary>
/// What takes a pass over a whole run. It is worked out once for all who ask, one at a time, and for a long run that is still growing
/// only so often that it takes a small part of one core.
/// </summary>
internal sealed class ResultCache(string dataFolder, TimeProvider clock) : IDisposable
{
    private const int MostKept = 32;

    /// <summary>Up to this many points, a result is never behind the store.</summary>
    private const int AlwaysFresh = 2000;

    /// <summary>A result stands for so many times as long as it took to work out.</summary>
    private const int ReuseFactor = 20;

    private readonly StoreReader _reader = new(dataFolder);
    private readonly ConcurrentDictionary<string, Entry> _entries = [];

    /// <param name="count">How many points or samples there now are.</param>
    /// <param name="work">It is given the last result, if that is still kept.</param>
    public async Task<T> GetAsync<T>(string key, RunState state, long count, Func<JobStore, T?, T> work)
        where T : class
    {
        return Kept() ?? await _reader.ReadAtLengthAsync(store => Kept() ?? Renewed(store));

        T? Kept() => _entries.GetValueOrDefault(key) is { } entry && entry.State == state
            && (entry.Count >= count || (state == RunState.Running && entry.Count > AlwaysFresh && clock.GetElapsedTime(entry.Made) < ReuseFactor * entry.Cost))
                ? (T)entry.Value
                : null;

        T Renewed(JobStore store)
        {
            var start = clock.GetTimestamp();
            var value = work(store, (T?)_entries.GetValueOrDefault(key)?.Value);
            _entries[key] = new Entry(state, count, value, clock.GetTimestamp(), clock.GetElapsedTime(start));
            if (_entries.Count > MostKept)
            {
                _entries.TryRemove(_entries.MinBy(pair => pair.Value.Made));
            }

            return value;
        }
    }

    /// <summary>For what is too big to keep.</summary>
    public Task<T> OnceAsync<T>(Func<JobStore, T> work) => _reader.ReadAtLengthAsync(work);

    public void Dispose() => _reader.Dispose();

    private sealed record Entry(RunState State, long Count, object Value, long Made, TimeSpan Cost);
}
