using System.IO.Ports;

namespace LensScanner.Devices.Wire;

/// <summary>A serial port, 8N1, with the traps of System.IO.Ports stepped round.</summary>
internal sealed class SerialLine(string name, int baud, Handshake handshake) : IPort
{
    /// <summary>EBUSY.</summary>
    private const int Busy = 16;

    public string Name => name;

    public async Task<IConnection> OpenAsync(CancellationToken cancellation)
    {
        // A wedged USB adapter can block in open, where no token reaches.
        var opening = Task.Run(Open, CancellationToken.None);
        try
        {
            return await opening.WaitAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            _ = opening.ContinueWith(
                late => late.Result.Dispose(), CancellationToken.None, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);
            throw;
        }
    }

    /// <summary>
    /// The port, set to keep DTR and RTS up from the moment it opens. Some USB controllers say nothing until DTR is up. Raising them
    /// afterwards is too late: opening would first lower DTR and then RTS, and DTR low with RTS high is an ESP32's reset signal.
    /// </summary>
    internal SerialPort Describe(bool hasModemLines)
    {
        var port = new SerialPort(name, baud) { DtrEnable = hasModemLines };
        if (handshake != Handshake.RequestToSend)
        {
            port.RtsEnable = hasModemLines;
        }

        port.Handshake = handshake;
        return port;
    }

    private Connection Open()
    {
        try
        {
            try
            {
                return Open(Describe(hasModemLines: true));
            }
            catch (IOException)
            {
                // A pty has no modem lines, nor have some USB controllers, and they refuse to open with them.
                return Open(Describe(hasModemLines: false));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            throw new IOException(Explain(error), error);
        }
    }

    private static Connection Open(SerialPort port)
    {
        try
        {
            port.Open();

            // What is waiting was meant for whoever had the port before.
            port.DiscardInBuffer();
            return new Connection(port, port.BaseStream);
        }
        catch
        {
            port.Dispose();
            throw;
        }
    }

    /// <summary>On Linux a missing port, a busy one and a forbidden one all throw UnauthorizedAccessException.</summary>
    private string Explain(Exception error)
    {
        var exists = OperatingSystem.IsWindows()
            ? SerialPort.GetPortNames().Contains(name, StringComparer.OrdinalIgnoreCase)
            : File.Exists(name);
        var detail = (error.InnerException ?? error).Message.TrimEnd('.');
        return !exists ? "there is no such port; check the cable and the port's name"
            : error is not UnauthorizedAccessException ? $"it does not work as a serial port ({detail})"
            : OperatingSystem.IsWindows() || error.InnerException?.HResult == Busy ? "another program has it open; close that program"
            : $"{detail}; join the group that owns the port, often by `sudo usermod -aG dialout $USER`, and log in again";
    }

    private sealed class Connection(SerialPort port, Stream stream) : IConnection
    {
        public ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation) => stream.ReadAsync(buffer, cancellation);

        public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation) => stream.WriteAsync(bytes, cancellation);

        /// <summary>
        /// SerialPort.Dispose can wait for ever to drain to a peer that has gone, unless the stream is disposed first. In case a
        /// real adapter hangs even so, it is done on a thread that can be left behind.
        /// </summary>
        public void Dispose()
        {
            var closing = new Thread(Close) { IsBackground = true, Name = "Closing a serial port" };
            closing.Start();
            closing.Join(TimeSpan.FromSeconds(1));
        }

        private void Close()
        {
            try
            {
                stream.Dispose();
                port.Dispose();
            }
            catch (Exception error) when (error is IOException or InvalidOperationException or UnauthorizedAccessException)
            {
                // The device has already gone.
            }
        }
    }
}
