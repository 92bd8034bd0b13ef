using System.Threading.Channels;

namespace LensScanner.Acquisition.Engine;

/// <summary>The engine's one way in. Commands are carried out one at a time in the order that they came, so none can overtake another.</summary>
internal sealed class CommandChannel
{
    private readonly Channel<Command> _channel = Channel.CreateUnbounded<Command>();
    private readonly Lock _lock = new();
    private bool _isClosed;

    public bool IsEmpty => !_channel.Reader.TryPeek(out _);

    /// <returns>A task that ends as the command does. It is cancelled if the engine ends first.</returns>
    public Task<T> SendAsync<T>(Func<Task<T>> command)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Write(new Command(CarryOutAsync, () => answer.SetCanceled()));
        return answer.Task;

        async Task CarryOutAsync()
        {
            try
            {
                answer.SetResult(await command());
            }
            catch (Exception error)
            {
                answer.SetException(error);
            }
        }
    }

    public Task SendAsync(Func<Task> command) => SendAsync(async () =>
    {
        await command();
        return true;
    });

    /// <summary>For the engine's own news, which nobody waits for.</summary>
    public void Post(Func<Task> work) => Write(new Command(work, () => { }));

    /// <summary>Posts some work when a task has ended, however that is.</summary>
    public void PostAfter(Task task, Func<Task> work) => task.ConfigureAwait(false).GetAwaiter().OnCompleted(() => Post(work));

    /// <summary>Has the engine look at the queue again.</summary>
    public void Wake() => Post(() => Task.CompletedTask);

    public async Task CarryOutNextAsync()
    {
        var command = await _channel.Reader.ReadAsync();
        await command.CarryOutAsync();
    }

    public void Open()
    {
        lock (_lock)
        {
            _isClosed = false;
        }
    }

    /// <summary>Turns away the commands that are waiting, and any that come before it is opened again.</summary>
    public void Close()
    {
        lock (_lock)
        {
            _isClosed = true;
            while (_channel.Reader.TryRead(out var command))
            {
                command.TurnAway();
            }
        }
    }

    private void Write(Command command)
    {
        lock (_lock)
        {
            if (_isClosed)
            {
                command.TurnAway();
                return;
            }

            _channel.Writer.TryWrite(command);
        }
    }

    private sealed record Command(Func<Task> CarryOutAsync, Action TurnAway);
}
