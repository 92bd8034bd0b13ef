using Polly.CircuitBreaker;
using Polly.Timeout;

namespace LensScanner.Devices.Wire;

/// <summary>
/// Whatever is at the other end of one port. Exchanges take turns. After one fails or is abandoned its reply may still be on the way,
/// so the next begins by getting back in step.
/// </summary>
internal abstract class Controller<TMessage>(LinkContext context) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private Link<TMessage>? _link;
    private volatile bool _inStep;
    private volatile bool _trusted;
    private volatile bool _disposed;

    public LinkContext Context => context;

    /// <summary>Whether it has ever answered. Until then nothing can have been started on it.</summary>
    public bool HasAnswered { get; private set; }

    /// <summary>Opens the port, or opens it afresh if the link was lost or has stopped answering.</summary>
    public async Task ConnectAsync(CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            if (!_trusted || _link is not { IsLost: false })
            {
                // A port that never worked is more likely wrong than loose, so the user hears of it at once.
                HasAnswered = await (HasAnswered ? context.Policies.ReconnectAsync(OpenAsync, cancellation) : OpenAsync(cancellation));
            }
        }
        catch (BrokenCircuitException error)
        {
            var cause = error.InnerException?.Message.TrimEnd('.') ?? $"{context.Subject} does not answer";
            throw new RigFaultException($"{cause} (several attempts to reconnect have failed).", error) { IsOutOfReach = true };
        }
        catch (RigFaultException error) when (error.IsRecoverable)
        {
            throw new RigFaultException(error.Message, error) { IsOutOfReach = true };
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>An exchange that is safe to repeat.</summary>
    public async Task<T> AskAsync<T>(Func<Conversation<TMessage>, Task<T>> exchange, CancellationToken cancellation)
    {
        try
        {
            return await context.Policies.Repeat.ExecuteAsync(async token => await CommandAsync(exchange, token), cancellation);
        }
        catch (ReplyException)
        {
            // A port whose cable was pulled may claim to be open for ever.
            _trusted = false;
            throw;
        }
    }

    /// <summary>Asks until two answers running are the same, as the only defence against a garbled digit where there is no checksum.</summary>
    public async Task<T> AskTwiceAsync<T>(Func<Conversation<TMessage>, Task<T>> exchange, CancellationToken cancellation)
    {
        var previous = await AskAsync(exchange, cancellation);
        for (var tries = 0; tries < 6; tries++)
        {
            var answer = await AskAsync(exchange, cancellation);
            if (EqualityComparer<T>.Default.Equals(answer, previous))
            {
                return answer;
            }

            previous = answer;
        }

        throw new ReplyException($"{context.Subject} gives a different answer each time; check its cable for noise.");
    }

    /// <summary>An exchange that is never repeated.</summary>
    public async Task<T> CommandAsync<T>(Func<Conversation<TMessage>, Task<T>> exchange, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return await TakeTurnAsync(exchange, cancellation);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Speaks out of turn, to stop something. If the link is lost or in doubt, it is reopened once and told again.</summary>
    /// <param name="mayArriveTwice">Whether it is sent again on a doubtful link even though it went out.</param>
    public async Task InterruptAsync(Func<Conversation<TMessage>, Task> exchange, CancellationToken cancellation, bool mayArriveTwice = true)
    {
        try
        {
            await TalkAsync(exchange, cancellation);
            if (!mayArriveTwice)
            {
                return;
            }
        }
        catch (RigFaultException error) when (error.IsRecoverable)
        {
            _trusted = false;
        }

        if (!_trusted)
        {
            await _turn.WaitAsync(cancellation);
            try
            {
                _ = _trusted || await OpenAsync(cancellation);
            }
            finally
            {
                _turn.Release();
            }

            await TalkAsync(exchange, cancellation);
        }
    }

    public void Dispose()
    {
        _disposed = true;
        _link?.Dispose();
    }

    protected abstract IFramer<TMessage> NewFramer();

    /// <summary>Sees every message, on the read loop, before any exchange does.</summary>
    protected virtual void Observe(TMessage message)
    {
    }

    /// <summary>The first exchange on a newly opened port. It may be repeated.</summary>
    protected virtual Task GreetAsync(Conversation<TMessage> talk) => GetInStepAsync(talk);

    /// <summary>Asks something whose answer is like no other. Replies come in order, so after it no earlier one can follow.</summary>
    protected abstract Task GetInStepAsync(Conversation<TMessage> talk);

    private async ValueTask<bool> OpenAsync(CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _trusted = false;
        _link?.Dispose();
        try
        {
            var patience = context.Timeout + TimeSpan.FromSeconds(3);
            var connection = await context.Policies.WithinAsync(patience, async token => await context.Port.OpenAsync(token), cancellation);
            _link = new(connection, NewFramer(), Hear);
        }
        catch (Exception error) when (error is IOException or TimeoutRejectedException)
        {
            var cause = error is IOException ? error.Message.TrimEnd('.') : "it does not respond";
            throw new RigFaultException($"{context.Subject} cannot be opened: {cause}.", error) { IsRecoverable = true };
        }

        await context.Policies.Repeat.ExecuteAsync(async token => await TalkAsync(GreetAsync, token), cancellation);
        context.Log.Debug("Connected to {Port}", context.Port.Name);
        return _trusted = _inStep = true;
    }

    private async Task<T> TakeTurnAsync<T>(Func<Conversation<TMessage>, Task<T>> exchange, CancellationToken cancellation)
    {
        if (!_inStep)
        {
            await TalkAsync(GetInStepAsync, cancellation);
        }

        var answer = default(T)!;
        _inStep = false;
        await TalkAsync(async talk => answer = await exchange(talk), cancellation);
        _inStep = true;
        return answer;
    }

    private async Task TalkAsync(Func<Conversation<TMessage>, Task> exchange, CancellationToken cancellation)
    {
        using var talk = new Conversation<TMessage>(_link ?? throw context.LinkLost(), context, cancellation);
        try
        {
            await exchange(talk);
        }
        catch (FormatException error)
        {
            throw new ReplyException($"{context.Subject} sent a reply that cannot be read: {error.Message}.", error);
        }
    }

    private void Hear(TMessage message)
    {
        context.Log.Verbose("{Port} received {Message}", context.Port.Name, message);
        Observe(message);
    }
}
