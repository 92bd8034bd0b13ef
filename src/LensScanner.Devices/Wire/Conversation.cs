using System.Text;
using System.Threading.Channels;
using Polly.Timeout;

namespace LensScanner.Devices.Wire;

/// <summary>One turn on a link. It hears only what arrives after it began, and every step has a deadline.</summary>
internal sealed class Conversation<TMessage>(Link<TMessage> link, LinkContext context, CancellationToken cancellation) : IDisposable
{
    private readonly Channel<TMessage> _inbox = link.Listen();

    public Task SendAsync(string text) => SendAsync(Encoding.ASCII.GetBytes(text));

    public async Task SendAsync(byte[] bytes)
    {
        context.Log.Verbose("{Port} sent {Bytes}", context.Port.Name, bytes);
        try
        {
            if (!await context.Policies.WithinAsync(context.Timeout, token => link.TryWriteAsync(bytes, token), cancellation))
            {
                throw context.LinkLost();
            }
        }
        catch (TimeoutRejectedException error)
        {
            throw new ReplyException($"{context.Subject} does not accept the data sent to it.", error);
        }
    }

    /// <summary>Waits for a wanted message, and passes over all others.</summary>
    public async Task<TMessage> ReceiveAsync(Func<TMessage, bool> wanted, TimeSpan? patience = null)
    {
        var (passedOver, message) = (false, default(TMessage)!);
        var arrived = await TryReceiveAsync(patience ?? context.Timeout, next =>
        {
            (passedOver, message) = (true, next);
            return wanted(next);
        });
        return arrived ? message : throw new ReplyException(passedOver
            ? $"{context.Subject} did not answer as expected; it last sent \"{WireText.Printable($"{message}")}\"."
            : $"{context.Subject} does not answer; check its power, its cable and the baud rate.");
    }

    /// <returns>Whether a wanted message came in time.</returns>
    public async Task<bool> TryReceiveAsync(TimeSpan patience, Func<TMessage, bool> wanted)
    {
        try
        {
            return await context.Policies.WithinAsync(patience, token => ReadUntilAsync(wanted, token), cancellation);
        }
        catch (TimeoutRejectedException)
        {
            return false;
        }
    }

    /// <summary>Waits, and passes over whatever arrives meanwhile.</summary>
    public Task PauseAsync(TimeSpan pause) =>
        TryReceiveAsync(TimeSpan.FromMilliseconds(Math.Ceiling(pause.TotalMilliseconds)), _ => false);

    public void Dispose() => link.StopListening(_inbox);

    private async ValueTask<bool> ReadUntilAsync(Func<TMessage, bool> wanted, CancellationToken token)
    {
        while (await _inbox.Reader.WaitToReadAsync(token))
        {
            if (_inbox.Reader.TryRead(out var message) && wanted(message))
            {
                return true;
            }
        }

        throw context.LinkLost();
    }
}
