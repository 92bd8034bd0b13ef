using System.Device.I2c;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Tracing;

/// <summary>Puts a trace between a driver and its serial port, I²C address or GPIO line. With no trace, each is given as it is.</summary>
internal static class TracedPorts
{
    public static IPort Around(this WireTrace? trace, string device, IPort port) => trace is null ? port : new Port(new(trace, device), port);

    public static I2cDevice OpenI2c(this WireTrace? trace, string device, Func<I2cDevice> open)
    {
        if (trace is null)
        {
            return open();
        }

        var tap = new Tap(trace, device);
        return new Bus(tap, tap.Open(open, "I2C"));
    }

    /// <summary>Each level is recorded as the text 1 or 0, the first being that of the claim.</summary>
    public static IGpioLine ClaimLine(this WireTrace? trace, string device, bool high, Func<IGpioLine> claim)
    {
        if (trace is null)
        {
            return claim();
        }

        var tap = new Tap(trace, device);
        var line = new Line(tap, tap.Open(claim, "GPIO"));
        tap.Sent(Line.Level(high));
        return line;
    }

    private sealed class Tap(WireTrace trace, string device)
    {
        public T Open<T>(Func<T> open, string port)
        {
            try
            {
                var opened = open();
                Opened(port);
                return opened;
            }
            catch (Exception error)
            {
                Failed(error.Message);
                throw;
            }
        }

        public void Opened(string port) => trace.Note(device, TraceEvent.Opened, port);

        public void Sent(ReadOnlySpan<byte> bytes) => trace.Record(device, TraceEvent.Sent, bytes);

        public void Received(ReadOnlySpan<byte> bytes) => trace.Record(device, TraceEvent.Received, bytes);

        public void Failed(string cause) => trace.Note(device, TraceEvent.Failed, cause);

        public void Closed() => trace.Note(device, TraceEvent.Closed);
    }

    private sealed class Port(Tap tap, IPort port) : IPort
    {
        public string Name => port.Name;

        public async Task<IConnection> OpenAsync(CancellationToken cancellation)
        {
            try
            {
                var connection = await port.OpenAsync(cancellation);
                tap.Opened(port.Name);
                return new Connection(tap, connection);
            }
            catch (Exception error)
            {
                tap.Failed(error.Message);
                throw;
            }
        }
    }

    private sealed class Connection(Tap tap, IConnection connection) : IConnection
    {
        /// <summary>A read that fails after this only shows that we closed the port.</summary>
        private volatile bool _isClosed;

        public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
        {
            try
            {
                var count = await connection.ReadAsync(buffer, cancellation);
                if (count > 0 && !_isClosed)
                {
                    tap.Received(buffer.Span[..count]);
                }
                else if (!_isClosed)
                {
                    tap.Failed("the other end has disconnected");
                }

                return count;
            }
            catch (Exception error) when (!_isClosed && !cancellation.IsCancellationRequested)
            {
                tap.Failed(error.Message);
                throw;
            }
        }

        public async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
        {
            // Before it is sent, or the reply could be recorded first.
            tap.Sent(bytes.Span);
            try
            {
                await connection.WriteAsync(bytes, cancellation);
            }
            catch (Exception error) when (!_isClosed && !cancellation.IsCancellationRequested)
            {
                tap.Failed(error.Message);
                throw;
            }
        }

        public void Dispose()
        {
            _isClosed = true;
            tap.Closed();
            connection.Dispose();
        }
    }

    private sealed class Bus(Tap tap, I2cDevice bus) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => bus.ConnectionSettings;

        public override void Read(Span<byte> buffer) => WriteRead([], buffer);

        public override void Write(ReadOnlySpan<byte> buffer) => WriteRead(buffer, []);

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            try
            {
                if (writeBuffer.IsEmpty)
                {
                    bus.Read(readBuffer);
                }
                else if (readBuffer.IsEmpty)
                {
                    tap.Sent(writeBuffer);
                    bus.Write(writeBuffer);
                    return;
                }
                else
                {
                    tap.Sent(writeBuffer);
                    bus.WriteRead(writeBuffer, readBuffer);
                }

                tap.Received(readBuffer);
            }
            catch (Exception error)
            {
                tap.Failed($"{(readBuffer.IsEmpty ? "write" : "read")}: {error.Message}");
                throw;
            }
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                tap.Closed();
                bus.Dispose();
            }

            base.Dispose(disposing);
        }
    }

    private sealed class Line(Tap tap, IGpioLine line) : IGpioLine
    {
        public string Chip => line.Chip;

        public string? Caution => line.Caution;

        public static ReadOnlySpan<byte> Level(bool high) => high ? "1"u8 : "0"u8;

        public void Set(bool high)
        {
            tap.Sent(Level(high));
            try
            {
                line.Set(high);
            }
            catch (IOException error)
            {
                tap.Failed($"write: {error.Message}");
                throw;
            }
        }

        public void Dispose()
        {
            tap.Closed();
            line.Dispose();
        }
    }
}
