namespace LensScanner.Devices.Wire;

/// <summary>A place where a controller can be reached.</summary>
internal interface IPort
{
    string Name { get; }

    /// <exception cref="IOException">With a message that says what to fix.</exception>
    Task<IConnection> OpenAsync(CancellationToken cancellation);
}

/// <summary>An open port. After any failure it is only good for disposing, which never blocks for long.</summary>
internal interface IConnection : IDisposable
{
    /// <returns>How many bytes were read, or 0 when the other end has gone.</returns>
    ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation);

    ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation);
}

/// <summary>Cuts a stream of bytes into messages, however it was split on the way.</summary>
internal interface IFramer<TMessage>
{
    List<TMessage> Push(ReadOnlySpan<byte> bytes);
}

/// <summary>A reply was lost, late or garbled. Asking again may help.</summary>
internal sealed class ReplyException : RigFaultException
{
    public ReplyException(string message, Exception? cause = null)
        : base(message, cause) => IsRecoverable = true;
}
