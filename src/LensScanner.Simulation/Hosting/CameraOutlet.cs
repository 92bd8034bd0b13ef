using System.Net;
using System.Net.Sockets;
using System.Text;
using LensScanner.Devices.Cameras.Http;
using LensScanner.Simulation.Cameras;
using static System.FormattableString;

namespace LensScanner.Simulation.Hosting;

/// <summary>Serves a camera on the loopback address: one picture at /snapshot, and Motion JPEG at /stream.</summary>
internal sealed class CameraOutlet : IOutlet
{
    private const string Boundary = "frame";
    private const int MostRequestBytes = 8192;

    private static readonly TimeSpan FramePeriod = TimeSpan.FromMilliseconds(33);

    private readonly ServedCamera _camera;
    private readonly TimeProvider _time;
    private readonly TcpListener _listener;
    private readonly CancellationTokenSource _closing = new();

    /// <param name="preferredPort">Taken if it is free. Zero is any free one.</param>
    public CameraOutlet(ServedCamera camera, TimeProvider time, int preferredPort = 0)
    {
        _camera = camera;
        _time = time;
        _listener = Listen(preferredPort);
        Port = $"http://{_listener.LocalEndpoint}/snapshot?exposure={CameraAddress.ExposureField}";
        var token = _closing.Token;
        _ = Task.Run(() => UntilClosedAsync(async () =>
        {
            while (true)
            {
                var socket = await _listener.AcceptSocketAsync(token);
                _ = Task.Run(() => UntilClosedAsync(() => ServeAsync(socket, token)), CancellationToken.None);
            }
        }));
    }

    public string Port { get; }

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private static TcpListener Listen(int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
            return listener;
        }
        catch (SocketException) when (port != 0)
        {
            listener.Dispose();
            return Listen(0);
        }
    }

    private static async Task UntilClosedAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException or OperationCanceledException)
        {
            // One end or the other has closed.
        }
    }

    /// <summary>The path and query of a GET, or an empty path for anything else.</summary>
    private static async Task<(string Path, string Query)> ReadRequestAsync(Stream stream, CancellationToken cancellation)
    {
        var (buffer, length) = (new byte[MostRequestBytes], 0);
        while (buffer.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0 && await stream.ReadAsync(buffer.AsMemory(length), cancellation) is > 0 and var count)
        {
            length += count;
        }

        var parts = Encoding.ASCII.GetString(buffer, 0, length).Split(' ', 3) is ["GET", var target, _] ? target.Split('?', 2) : [""];
        return (parts[0], parts.Length > 1 ? parts[1] : "");
    }

    private static byte[] Head(string status, string type, int? length) => Encoding.ASCII.GetBytes(
        $"HTTP/1.1 {status}\r\nServer: {ServedCamera.ServerName}\r\nConnection: close\r\nCache-Control: no-store\r\nContent-Type: {type}\r\n"
        + (length is null ? "\r\n" : Invariant($"Content-Length: {length}\r\n\r\n")));

    private static byte[] Refusal(string status, string text) => [.. Head(status, "text/plain", text.Length), .. Encoding.ASCII.GetBytes(text)];

    private async Task ServeAsync(Socket socket, CancellationToken cancellation)
    {
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        socket.NoDelay = true;
        var (path, query) = await ReadRequestAsync(stream, cancellation);
        if (path is not ("/snapshot" or "/stream"))
        {
            await stream.WriteAsync(Refusal("404 Not Found", "The simulated camera is at /snapshot and /stream.\n"), cancellation);
        }
        else if (_camera.Next(query) is not { } picture)
        {
            await stream.WriteAsync(Refusal("503 Service Unavailable", "The simulated camera is unplugged.\n"), cancellation);
        }
        else if (path == "/snapshot")
        {
            await stream.WriteAsync((byte[])[.. Head("200 OK", "image/jpeg", picture.Length), .. picture], cancellation);
        }
        else
        {
            await StreamAsync(stream, picture, query, cancellation);
        }
    }

    private async Task StreamAsync(Stream stream, byte[] first, string query, CancellationToken cancellation)
    {
        await stream.WriteAsync(Head("200 OK", $"multipart/x-mixed-replace; boundary={Boundary}", length: null), cancellation);
        for (var picture = first; picture is not null; picture = _camera.Next(query))
        {
            var head = Encoding.ASCII.GetBytes(Invariant($"--{Boundary}\r\nContent-Type: image/jpeg\r\nContent-Length: {picture.Length}\r\n\r\n"));
            await stream.WriteAsync((byte[])[.. head, .. picture, .. "\r\n"u8], cancellation);
            await Task.Delay(FramePeriod, _time, cancellation);
        }
    }
}
