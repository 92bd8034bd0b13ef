using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using LensScanner.Simulation.Wire;

namespace LensScanner.Simulation.Hosting;

/// <summary>A free TCP port on the loopback address. Each new client takes the cable from the last.</summary>
internal sealed class TcpOutlet : IOutlet
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();

    public TcpOutlet(Cable cable)
    {
        _listener.Start();
        Port = $"tcp://{_listener.LocalEndpoint}";
        var token = _closing.Token;
        _ = Task.Run(() => UntilClosedAsync(async () =>
        {
            while (true)
            {
                _ = new Client(await _listener.AcceptSocketAsync(token)).ServeAsync(cable, token);
            }
        }));
    }

    public string Port { get; }

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private static async Task UntilClosedAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or OperationCanceledException)
        {
            // One end or the other has closed.
        }
    }

    private sealed class Client(Socket socket) : IPlug
    {
        private readonly Channel<byte[]> _replies = Channel.CreateBounded<byte[]>(4096);

        public void Deliver(byte[] bytes) => _replies.Writer.TryWrite(bytes);

        public void Pull() => _replies.Writer.TryComplete();

        public async Task ServeAsync(Cable cable, CancellationToken cancellation)
        {
            using (socket)
            {
                socket.NoDelay = true;
                if (cable.TryPlug(this))
                {
                    await Task.WhenAny(
                        UntilClosedAsync(() => ListenAsync(cable, cancellation)), UntilClosedAsync(() => ReplyAsync(cancellation)));
                    Pull();
                }
            }
        }

        private async Task ListenAsync(Cable cable, CancellationToken cancellation)
        {
            var buffer = new byte[1024];
            while (await socket.ReceiveAsync(buffer, cancellation) is > 0 and var count)
            {
                cable.Receive(this, buffer.AsSpan(0, count));
            }
        }

        private async Task ReplyAsync(CancellationToken cancellation)
        {
            await foreach (var reply in _replies.Reader.ReadAllAsync(cancellation))
            {
                await socket.SendAsync(reply, cancellation);
            }
        }
    }
}
