using System.Threading.Channels;

namespace LensScanner.Devices.Wire;

/// <summary>One connection and its read loop. Each message goes to everyone listening at that moment; nothing is kept for later.</summary>
internal sealed class Link<TMessage> : IDisposable
{
    private readonly IConnection _connection;
    private readonly CancellationTokenSource _closing = new();
    private readonly SemaphoreSlim _writing = new(1);
    private readonly List<Channel<TMessage>> _listeners = [];
    private int _disposed;

    /// <param name="observe">Sees every message first, wanted or not.</param>
    public Link(IConnection connection, IFramer<TMessage> framer, Action<TMessage> observe)
    {
        _connection = connection;
        var token = _closing.Token;
        _ = Task.Run(() => ReadAsync(framer, observe, token));
    }

    /// <summary>A serial port reports the loss of its peer only once and then claims to be open, so the loss is remembered here.</summary>
    public bool IsLost { get; private set; }

    public Channel<TMessage> Listen()
    {
        var inbox = Channel.CreateBounded<TMessage>(new BoundedChannelOptions(1024) { FullMode = BoundedChannelFullMode.DropOldest });
        lock (_listeners)
        {
            _listeners.Add(inbox);
            if (IsLost)
            {
                inbox.Writer.Complete();
            }
        }

        return inbox;
    }

    public void StopListening(Channel<TMessage> inbox)
    {
        lock (_listeners)
        {
            _listeners.Remove(inbox);
        }
    }

    /// <returns>False if the link is lost.</returns>
    public async ValueTask<bool> TryWriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        await _writing.WaitAsync(cancellation);
        try
        {
            if (!IsLost)
            {
                await _connection.WriteAsync(bytes, cancellation);
            }
        }
        catch (Exception error) when (IsLoss(error) && !(error is OperationCanceledException && cancellation.IsCancellationRequested))
        {
            Lose();
        }
        finally
        {
            _writing.Release();
        }

        return !IsLost;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            Lose();
            _closing.Cancel();
            _connection.Dispose();
            _closing.Dispose();
        }
    }

    private static bool IsLoss(Exception error) =>
        error is IOException or InvalidOperationException or UnauthorizedAccessException or OperationCanceledException or TimeoutException;

    private async Task ReadAsync(IFramer<TMessage> framer, Action<TMessage> observe, CancellationToken cancellation)
    {
        var buffer = new byte[1024];
        try
        {
            while (await _connection.ReadAsync(buffer, cancellation) is > 0 and var count)
            {
                foreach (var message in framer.Push(buffer.AsSpan(0, count)))
                {
                    observe(message);
                    lock (_listeners)
                    {
                        _listeners.ForEach(inbox => inbox.Writer.TryWrite(message));
                    }
                }
            }
        }
        catch (Exception error) when (IsLoss(error))
        {
            // Listeners learn of it when their inbox closes.
        }
        finally
        {
            Lose();
        }
    }

    private void Lose()
    {
        lock (_listeners)
        {
            IsLost = true;
            _listeners.ForEach(inbox => inbox.Writer.TryComplete());
        }
    }
}
