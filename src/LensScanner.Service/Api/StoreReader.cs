using LensScanner.Acquisition.Storage;

namespace LensScanner.Service.Api;

/// <summary>
/// The clients' own connection to the stores. In WAL mode a reader never holds up the writer, and those who wait their turn here
/// hold no thread that a scan could want.
/// </summary>
internal sealed class StoreReader(string dataFolder) : IDisposable
{
    private readonly JobStore _store = new(dataFolder);
    private readonly SemaphoreSlim _turn = new(1);

    public async Task<T> ReadAsync<T>(Func<JobStore, T> read)
    {
        await _turn.WaitAsync();
        try
        {
            return read(_store);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>For long work, which gets a thread of its own.</summary>
    public async Task<T> ReadAtLengthAsync<T>(Func<JobStore, T> read)
    {
        await _turn.WaitAsync();
        try
        {
            return await Task.Factory.StartNew(() => read(_store), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose()
    {
        _turn.Wait();
        _store.Dispose();
        _turn.Release();
    }
}
