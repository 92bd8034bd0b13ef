using System.Device.I2c;
using System.Threading.Channels;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Tracing;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Tests.Tracing;

/// <summary>One device's lines of a trace, played in their order: what it received after a command is given once that command is sent.</summary>
internal sealed class RecordedDevice(string name, List<(int Line, TraceEntry Entry)> lines, ReplayClock clock) : IPort
{
    /// <summary>GRBL's request for its status, which is sent by the clock, so that a replay may have one more or fewer.</summary>
    private const string StatusRequest = "?";

    private readonly Lock _sync = new();
    private int _next;

    public string Name => name;

    public string? Departure { get; private set; }

    private TraceEntry? Next => Departure is null && _next < lines.Count ? lines[_next].Entry : null;

    public Task<IConnection> OpenAsync(CancellationToken cancellation)
    {
        lock (_sync)
        {
            Open();
            var connection = new Connection(this);
            Deliver(connection);
            return Task.FromResult<IConnection>(connection);
        }
    }

    public I2cDevice OpenBus()
    {
        Open();
        return new Bus(this);
    }

    public IGpioLine ClaimLine(bool high)
    {
        Open();
        var line = new Line(this);
        line.Set(high);
        return line;
    }

    private static string Show(TraceEntry entry) => $"{entry.Event} {(entry.Text ?? entry.Hex ?? entry.Note)?.ReplaceLineEndings("⏎")}".TrimEnd();

    private TraceEntry Play()
    {
        var entry = lines[_next++].Entry;
        clock.Reach(TimeSpan.FromSeconds(entry.T));
        return entry;
    }

    private IOException Depart(string what)
    {
        Departure ??= _next < lines.Count
            ? $"{name}, line {lines[_next].Line}: the trace has \"{Show(lines[_next].Entry)}\", but the driver did \"{what}\""
            : $"{name}: the trace has ended, but the driver did \"{what}\"";
        return new(Departure);
    }

    private void Open()
    {
        // What arrived as the port was being closed reached no driver.
        while (Next is { Event: TraceEvent.Closed or TraceEvent.Received })
        {
            Play();
        }

        if (Next is not { Event: TraceEvent.Opened or TraceEvent.Failed })
        {
            throw Depart("Open");
        }

        if (Play() is { Event: TraceEvent.Failed } failure)
        {
            throw new IOException(failure.Note);
        }
    }

    private void Expect(TraceEntry sent)
    {
        if (Next is not { Event: TraceEvent.Sent } recorded || !recorded.Bytes.SequenceEqual(sent.Bytes))
        {
            throw Depart(Show(sent));
        }

        Play();
    }

    /// <param name="direction">"read" or "write", as the failure of a bus or a line was recorded.</param>
    private void FailIfRecorded(string direction)
    {
        if (Next is { Event: TraceEvent.Failed, Note: { } note } && note.StartsWith($"{direction}: ", StringComparison.Ordinal))
        {
            Play();
            throw new IOException(note[(direction.Length + 2)..]);
        }
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        Expect(new TraceEntry(0, TraceEvent.Sent).With(bytes));
        FailIfRecorded("write");
    }

    private void Send(Connection connection, ReadOnlySpan<byte> bytes)
    {
        lock (_sync)
        {
            var sent = new TraceEntry(0, TraceEvent.Sent).With(bytes);
            if (sent.Text == StatusRequest && Next is { Event: TraceEvent.Sent, Text: not StatusRequest })
            {
                return;
            }

            while (sent.Text != StatusRequest && Next is { Event: TraceEvent.Sent, Text: StatusRequest })
            {
                Play();
                while (Next is { Event: TraceEvent.Received })
                {
                    Play();
                }
            }

            Expect(sent);
            Deliver(connection);
        }
    }

    private void Deliver(Connection connection)
    {
        while (Next is { Event: TraceEvent.Received })
        {
            connection.Incoming.Writer.TryWrite(Play().Bytes);
        }

        while (Next is { Event: TraceEvent.Failed })
        {
            Play();
            connection.Incoming.Writer.TryComplete();
        }
    }

    private sealed class Connection(RecordedDevice device) : IConnection
    {
        public Channel<byte[]> Incoming { get; } = Channel.CreateUnbounded<byte[]>();

        /// <summary>Each recorded read fits, as it was made into a buffer of this size.</summary>
        public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
        {
            var bytes = await Incoming.Reader.WaitToReadAsync(cancellation) ? await Incoming.Reader.ReadAsync(cancellation) : [];
            bytes.CopyTo(buffer);
            return bytes.Length;
        }

        public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
        {
            device.Send(this, bytes.Span);
            return ValueTask.CompletedTask;
        }

        public void Dispose() => Incoming.Writer.TryComplete();
    }

    private sealed class Bus(RecordedDevice device) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings { get; } = new(1, 0);

        public override void Write(ReadOnlySpan<byte> buffer) => device.Write(buffer);

        public override void Read(Span<byte> buffer)
        {
            device.FailIfRecorded("read");
            if (device.Next is not { Event: TraceEvent.Received } recorded || recorded.Bytes.Length != buffer.Length)
            {
                throw device.Depart($"Read of {buffer.Length} bytes");
            }

            device.Play().Bytes.CopyTo(buffer);
        }

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }

    private sealed class Line(RecordedDevice device) : IGpioLine
    {
        public string Chip => "a recorded chip";

        public string? Caution => null;

        public void Set(bool high) => device.Write(high ? "1"u8 : "0"u8);

        public void Dispose()
        {
        }
    }
}
