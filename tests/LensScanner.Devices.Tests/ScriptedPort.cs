using System.Text;
using System.Threading.Channels;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;
using Serilog.Core;

namespace LensScanner.Devices.Tests;

/// <summary>A device that answers each write with whatever a test says, for behaviour that the simulator does not have.</summary>
internal sealed class ScriptedPort(Func<string, string> answer) : IPort
{
    private Channel<byte[]>? _replies;

    public string Name => "script";

    public List<string> Heard { get; } = [];

    public bool IsAbsent { get; set; }

    public int Openings { get; private set; }

    public LinkContext Context(DeviceSettings settings, TimeProvider? time = null) =>
        new("controller", this, settings, time ?? TimeProvider.System, Logger.None);

    public void HangUp() => _replies?.Writer.TryComplete();

    public Task<IConnection> OpenAsync(CancellationToken cancellation)
    {
        Openings++;
        _replies = IsAbsent ? throw new IOException("there is no such port") : Channel.CreateUnbounded<byte[]>();
        return Task.FromResult<IConnection>(new Connection(_replies, command =>
        {
            Heard.Add(command);
            return answer(command);
        }));
    }

    private sealed class Connection(Channel<byte[]> replies, Func<string, string> answer) : IConnection
    {
        public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
        {
            var reply = await replies.Reader.WaitToReadAsync(cancellation) ? await replies.Reader.ReadAsync(cancellation) : [];
            reply.CopyTo(buffer);
            return reply.Length;
        }

        public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
        {
            replies.Writer.TryWrite(Encoding.ASCII.GetBytes(answer(Encoding.ASCII.GetString(bytes.Span).TrimEnd()) + "\r\n"));
            return ValueTask.CompletedTask;
        }

        public void Dispose() => replies.Writer.TryComplete();
    }
}
