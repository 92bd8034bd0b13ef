using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;

namespace LensScanner.Devices.Wire;

/// <summary>A controller with Ethernet, or one behind a serial device server.</summary>
internal sealed class TcpPort(string name, string host, int number) : IPort
{
    public string Name => name;

    public static bool TryParse(string name, [NotNullWhen(true)] out TcpPort? port)
    {
        port = Uri.TryCreate(name, UriKind.Absolute, out var uri) && uri is { Scheme: "tcp", Port: > 0, Host.Length: > 0, PathAndQuery: "/" }
            ? new(name, uri.DnsSafeHost, uri.Port)
            : null;
        return port is not null;
    }

    public async Task<IConnection> OpenAsync(CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(host, number, cancellation);
            return new StreamConnection(new NetworkStream(socket, ownsSocket: true));
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            cancellation.ThrowIfCancellationRequested();
            throw new IOException(error.Message, error);
        }
    }
}

internal sealed class StreamConnection(Stream stream) : IConnection
{
    public ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation) => stream.ReadAsync(buffer, cancellation);

    public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation) => stream.WriteAsync(bytes, cancellation);

    public void Dispose() => stream.Dispose();
}
