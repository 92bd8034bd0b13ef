using System.Threading.Channels;
using LensScanner.Devices.Wire;

namespace LensScanner.Simulation.Wire;

/// <summary>A port whose bytes go straight to a simulated controller in this process.</summary>
internal sealed class InProcessPort(string name, Cable cable) : IPort
{
    public string Name => name;

    public Task<IConnection> OpenAsync(CancellationToken cancellation)
    {
        var connection = new Connection(cable);
        return cable.TryPlug(connection) ? Task.FromResult<IConnection>(connection) : throw new IOException("its cable is out");
    }

    private sealed class Connection(Cable cable) : IConnection, IPlug
    {
        private readonly Channel<byte[]> incoming = Channel.CreateUnbounded<byte[]>();
        private ReadOnlyMemory<byte> unread;

        public void Deliver(byte[] bytes) => incoming.Writer.TryWrite(bytes);

        public void Pull() => incoming.Writer.TryComplete();

        public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
        {
            if (unread.IsEmpty && await incoming.Reader.WaitToReadAsync(cancellation))
            {
                unread = await incoming.Reader.ReadAsync(cancellation);
            }

            var count = Math.Min(buffer.Length, unread.Length);
            unread[..count].CopyTo(buffer);
            unread = unread[count..];
            return count;
        }

        public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
        {
            cable.Receive(this, bytes.Span);
            return ValueTask.CompletedTask;
        }

        public void Dispose() => Pull();
    }
}
