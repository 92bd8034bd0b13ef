using System.Net;
using System.Runtime.CompilerServices;
using LensScanner.Devices.Wire;
using Polly.CircuitBreaker;
using Polly.Timeout;
using Serilog.Core;

namespace LensScanner.Devices.Cameras.Http;

/// <summary>
/// A camera behind a web server, as a snapshot or a Motion JPEG stream. Its pictures may have waited in the camera, the server or a
/// socket. So those that arrive within the rig file's latency are dropped, then one more, and the next that differs from it counts.
/// </summary>
internal sealed class HttpCamera : ICamera
{
    /// <summary>For a rig file that gives no latency, in seconds.</summary>
    public const double UsualLatency = 0.5;

    /// <summary>What is asked of an address with a field for the exposure, until another is chosen. It suits a lit target.</summary>
    private const double UsualExposure = 0.01;

    /// <summary>A server may start its camera at the first request.</summary>
    private const double StartSeconds = 4;

    /// <summary>A timestamp this near to our own clock is taken to be of the time of day. Heeding it can only make the wait longer.</summary>
    private const double MostClockError = 3;

    /// <summary>The time between frames, in seconds, of a camera that gives five a second.</summary>
    private const double SlowestFrame = 0.2;

    private const int MostDamagedPictures = 10;

    /// <summary>Between snapshots: a frame at 30 a second. A server that reads its camera only when asked empties its queue at this pace.</summary>
    private static readonly TimeSpan SnapshotPause = TimeSpan.FromMilliseconds(33);

    private readonly CameraSettings _settings;
    private readonly TimeProvider _time;
    private readonly LinkPolicies _policies;
    private readonly HttpClient _client;
    private double _exposure;
    private double _exposing;
    private string _description = "";
    private bool _hasAnswered;
    private byte[] _lastBytes = [];

    /// <param name="handler">In place of the network.</param>
    public HttpCamera(CameraSettings settings, TimeProvider time, HttpMessageHandler? handler = null)
    {
        _settings = settings;
        _time = time;
        _policies = new(settings.Device, time, Logger.None);
        _exposure = settings.Device.Exposure ?? UsualExposure;

        // Only the address in the rig file is ever asked, and no proxy may answer for it from its cache.
        _client = new(handler ?? new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, MaxResponseDrainSize = 0 })
        {
            Timeout = Timeout.InfiniteTimeSpan,
        };
        _client.DefaultRequestHeaders.CacheControl = new() { NoCache = true };
        Exposures = settings.Device.Port.Contains(CameraAddress.ExposureField, StringComparison.Ordinal) ? new(1e-4, 1, 1e-5) : null;
    }

    public ExposureRange? Exposures { get; }

    private double Latency => _settings.Device.Latency ?? UsualLatency;

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        try
        {
            // Only a camera that has been there is waited for.
            var frame = await (_hasAnswered ? _policies.ReconnectAsync(TakeAnyAsync, cancellation) : TakeAnyAsync(cancellation));
            _hasAnswered = true;
            return new($"{_description}, {frame.Width} × {frame.Height}{(frame.JpegSteps is null ? "" : " JPEG")}");
        }
        catch (BrokenCircuitException error)
        {
            throw Unreachable(error);
        }

        ValueTask<VideoFrame> TakeAnyAsync(CancellationToken token) => TakeAsync(mustBeFresh: false, token);
    }

    public async Task<VideoFrame> CaptureAsync(double? exposure, CancellationToken cancellation)
    {
        // A frame that is under way keeps the exposure that it began with.
        _exposing = Exposures is null ? 0 : Math.Max(_exposure, exposure ?? 0);
        _exposure = exposure ?? _exposure;
        return await TakeAsync(mustBeFresh: true, cancellation);
    }

    public void Dispose() => _client.Dispose();

    private async ValueTask<VideoFrame> TakeAsync(bool mustBeFresh, CancellationToken cancellation)
    {
        var progress = new Progress();
        var deadline = TimeSpan.FromSeconds(_settings.Device.Timeout + StartSeconds + Latency + (8 * _exposing));
        try
        {
            return await _policies.WithinAsync(deadline, token => ChooseAsync(mustBeFresh, progress, token), cancellation);
        }
        catch (TimeoutRejectedException error)
        {
            var what = progress.Repeats > 0 ? "keeps repeating an old picture" : "does not answer with a picture in time; check the network and its server";
            throw Recoverable(what, error);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw Unreachable(error);
        }
        catch (InvalidDataException error)
        {
            throw new RigFaultException($"{_settings.Subject} cannot be read: {error.Message}.", error);
        }
    }

    private async ValueTask<VideoFrame> ChooseAsync(bool mustBeFresh, Progress progress, CancellationToken cancellation)
    {
        var started = _time.GetTimestamp();
        var asked = _time.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0;
        var wait = Latency + _exposing;
        byte[]? previous = null;
        await foreach (var (bytes, timestamp) in PicturesAsync(cancellation))
        {
            var elapsed = _time.GetElapsedTime(started).TotalSeconds;
            var isOld = elapsed < wait || (timestamp < asked && timestamp > asked - MostClockError);
            if (mustBeFresh && (isOld || previous is null))
            {
                previous = isOld ? null : bytes;
                continue;
            }

            // A server gives the same picture until it has a new one. A blank one may never change, and counts once a new one is overdue.
            var isRepeat = mustBeFresh && (bytes.AsSpan().SequenceEqual(previous) || bytes.AsSpan().SequenceEqual(_lastBytes));
            if (isRepeat && elapsed < wait + SlowestFrame + (2 * _exposing))
            {
                continue;
            }

            var frame = CompressedFrame.Decode(bytes);
            if (frame is not null && (!isRepeat || frame.IsBlank))
            {
                _lastBytes = bytes;
                return OfRightSize(frame);
            }

            progress.Repeats += frame is null ? 0 : 1;
            progress.Damaged += frame is null ? 1 : 0;
            if (progress.Damaged > MostDamagedPictures)
            {
                break;
            }
        }

        throw Recoverable("keeps sending pictures that are damaged, or are not JPEG, PNG or BMP");
    }

    /// <summary>Every part of a stream, or one snapshot after another, without end.</summary>
    private async IAsyncEnumerable<ServedPicture> PicturesAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        while (true)
        {
            var address = CameraAddress.For(_settings.Device.Port, _exposure);
            using var response = await _client.GetAsync(address, HttpCompletionOption.ResponseHeadersRead, cancellation);
            var boundary = BoundaryOf(response);
            var server = response.Headers.NonValidated.TryGetValues("Server", out var names) ? $" from \"{names}\"" : "";
            _description = $"HTTP camera, {(boundary is null ? "snapshots" : "a stream")}{server}";
            if (boundary is not null)
            {
                var parts = new MultipartReader(await response.Content.ReadAsStreamAsync(cancellation), boundary);
                while (true)
                {
                    yield return await parts.ReadAsync(cancellation);
                }
            }

            await response.Content.LoadIntoBufferAsync(ServedPicture.MostBytes, cancellation);
            var stamp = response.Headers.TryGetValues(ServedPicture.TimestampHeader, out var stamps) ? stamps.First() : null;
            yield return new(await response.Content.ReadAsByteArrayAsync(cancellation), ServedPicture.ParseTimestamp(stamp));
            await Task.Delay(SnapshotPause, _time, cancellation);
        }
    }

    /// <summary>Null for a snapshot.</summary>
    /// <exception cref="RigFaultException">The answer is neither a snapshot nor a stream.</exception>
    private string? BoundaryOf(HttpResponseMessage response)
    {
        var status = $"answers {(int)response.StatusCode} ({response.StatusCode})";
        if (response.StatusCode >= HttpStatusCode.InternalServerError)
        {
            throw Recoverable($"{status}; check its server");
        }

        if (!response.IsSuccessStatusCode)
        {
            var advice = response.StatusCode switch
            {
                HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden => "it must serve this computer without a password",
                < HttpStatusCode.BadRequest => "give the address that it redirects to",
                _ => "check the address",
            };
            throw new RigFaultException($"{_settings.Subject} {status}; {advice}.");
        }

        // The header is taken apart by hand, since cameras put characters in a boundary that a strict parser refuses.
        var type = response.Content.Headers.NonValidated.TryGetValues("Content-Type", out var types) ? types.ToString() : "";
        if (type.StartsWith("text/", StringComparison.OrdinalIgnoreCase))
        {
            throw new RigFaultException($"{_settings.Subject} answers with a page; give the address of the picture or stream itself.");
        }

        if (!type.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        const string Key = "boundary=";
        var boundary = type.Split(';', StringSplitOptions.TrimEntries).FirstOrDefault(part => part.StartsWith(Key, StringComparison.OrdinalIgnoreCase));
        return boundary?[Key.Length..].Trim('"', '-').Length > 0 ? boundary[Key.Length..] : throw new InvalidDataException("its stream names no boundary");
    }

    private VideoFrame OfRightSize(VideoFrame frame) => _settings.Size is not { } size || size == (frame.Width, frame.Height)
        ? frame
        : throw new RigFaultException(
            $"{_settings.Subject} sends pictures of {frame.Width} × {frame.Height}, not {size.Width} × {size.Height}; set its size, or calibrate it again.");

    private RigFaultException Unreachable(Exception cause) =>
        Recoverable($"cannot be reached ({cause.GetBaseException().Message.TrimEnd('.')}); check the network and its server", cause);

    private RigFaultException Recoverable(string what, Exception? cause = null) => new($"{_settings.Subject} {what}.", cause) { IsRecoverable = true };

    /// <summary>What has been passed over while waiting for one picture.</summary>
    private sealed class Progress
    {
        public int Repeats { get; set; }

        public int Damaged { get; set; }
    }
}
