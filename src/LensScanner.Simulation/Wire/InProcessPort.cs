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
        private readonly Channel<byte[]> _incoming = Channel.CreateUnbounded<byte[]>();
        private ReadOnlyMemory<byte> _unread;

        public void Deliver(byte[] bytes) => _incoming.Writer.TryWrite(bytes);

        public void Pull() => _incoming.Writer.TryComplete();

        public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
        {
            if (_unread.IsEmpty && await _incoming.Reader.WaitToReadAsync(cancellation))
            {
                _unread = await _incoming.Reader.ReadAsync(cancellation);
            }

            var count = Math.Min(buffer.Length, _unread.Length);
            _unread[..count].CopyTo(buffer);
            _unread = _unread[count..];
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
