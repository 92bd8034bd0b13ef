using LensScanner.Devices.Wire;
using Polly.CircuitBreaker;
using Serilog.Core;

namespace LensScanner.Devices.Cameras.V4l2;

/// <summary>
/// A Video4Linux camera. Its stream stays open, so its buffers fill with old frames while the stage moves. Those are told by their
/// timestamps. After any fault the device is closed, and the next use opens it afresh.
/// </summary>
/// <param name="open">Opens the device, as <see cref="OpenPort"/> does. The camera disposes it.</param>
internal sealed class V4l2Camera(CameraSettings settings, Func<IVideoDevice> open, TimeProvider time) : ICamera
{
    /// <summary>A sensor takes up a new exposure two frames late. So long may a stream's first frames be partial.</summary>
    private const int SettlingFrames = 2;

    /// <summary>An automatic exposure takes longer to settle.</summary>
    private const int AutoExposureFrames = 20;

    /// <summary>How many damaged or repeated frames one picture may be waited through.</summary>
    private const int MostBadFrames = 10;

    // Starting a stream takes a USB camera up to a second or two, and an uncompressed one may give only five frames a second.
    private const double StartSeconds = 4;
    private const double FrameSeconds = 0.2;

    private static readonly (int Width, int Height) UsualSize = (1280, 960);

    private readonly LinkPolicies _policies = new(settings.Device, time, Logger.None);
    private readonly CameraControls _controls = new(settings);
    private readonly SensorDepth _depth = new(settings);
    private Session? _session;
    private bool _hasBeenOpen;
    private int _unsettledFrames;
    private byte[] _lastBytes = [];

    public ExposureRange? Exposures => _controls.Exposures;

    /// <summary>Its focus, zoom, pan and tilt, once it has been identified, as far as it has them.</summary>
    public IReadOnlyDictionary<string, int> Optics => _controls.Optics;

    public static IVideoDevice OpenPort(string port) => OperatingSystem.IsLinux()
        ? new LinuxVideoDevice(port)
        : throw new RigFaultException($"The camera on {port} can be opened only on Linux; here, give the http address of its pictures as its port.");

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        try
        {
            // Only a camera that has been there is waited for.
            var (device, format, layout) = _hasBeenOpen ? await _policies.ReconnectAsync(_ => new ValueTask<Session>(Connect()), cancellation) : Connect();
            return new($"V4L2 camera \"{device.Card}\", {layout.Width} × {layout.Height} {format.Name}")
            {
                Caution = _controls.BendsLight ? "Its gamma is not 1, so the light of two spots cannot be compared: set it with v4l2-ctl -c gamma=100." : null,
            };
        }
        catch (BrokenCircuitException error)
        {
            throw Disconnected(error);
        }
    }

    public async Task<VideoFrame> CaptureAsync(double? exposure, CancellationToken cancellation)
    {
        if (_session is null)
        {
            await IdentifyAsync(cancellation);
        }

        try
        {
            var frameSeconds = Math.Max(_controls.Exposure ?? 0, exposure ?? 0);
            if (exposure is { } seconds && _controls.SetExposure(_session!.Device, seconds))
            {
                _unsettledFrames = Math.Max(_unsettledFrames, SettlingFrames);
            }

            var frame = await TakeFreshFrameAsync(_session!, Math.Max(FrameSeconds, frameSeconds), cancellation);
            return _session!.Format == VideoFormat.Y16 ? frame with { FullScale = _depth.FullScaleOf(frame) } : frame;
        }
        catch (Exception error) when (error is VideoDeviceException or RigFaultException)
        {
            Close();
            throw error as RigFaultException ?? Explain((VideoDeviceException)error);
        }
    }

    public void Dispose()
    {
        try
        {
            if (_session is not null)
            {
                _controls.RestoreExposure(_session.Device);
            }
        }
        catch (VideoDeviceException)
        {
            // A camera that has gone has forgotten its exposure anyway.
        }

        Close();
    }

    private void Close()
    {
        _session?.Device.Dispose();
        _session = null;
    }

    private Session Connect()
    {
        if (_session is not null && IsAlive(_session.Device))
        {
            return _session;
        }

        Close();
        IVideoDevice? device = null;
        try
        {
            device = open();
            var (format, layout) = FormatChoice.Set(device, settings, settings.Size ?? UsualSize);
            _controls.Apply(device);
            Start(device);
            _unsettledFrames = settings.AutoExposure ? AutoExposureFrames : SettlingFrames;
            _hasBeenOpen = true;
            return _session = new(device, format, layout);
        }
        catch (VideoDeviceException error)
        {
            throw Explain(error);
        }
        finally
        {
            if (_session is null)
            {
                device?.Dispose();
            }
        }
    }

    private bool IsAlive(IVideoDevice device)
    {
        try
        {
            _controls.Remember(device);
            return true;
        }
        catch (VideoDeviceException)
        {
            return false;
        }
    }

    private void Start(IVideoDevice device)
    {
        try
        {
            device.Start();
        }
        catch (VideoDeviceException error) when (error.Failure == VideoFailure.Refused)
        {
            throw Recoverable(
                $"will not stream ({error.Message}); give it a USB port of its own or a smaller picture, or serve a Raspberry Pi's own camera over HTTP",
                error);
        }
    }

    /// <summary>
    /// Drivers stamp a frame anywhere from the start of its exposure to the end of its transfer, and a webcam may be a frame behind.
    /// So a frame counts only if the one before it was stamped a whole exposure after the picture was asked for.
    /// </summary>
    private async Task<VideoFrame> TakeFreshFrameAsync(Session session, double frameSeconds, CancellationToken cancellation)
    {
        var (device, format, layout) = session;
        var earliest = device.Now + TimeSpan.FromSeconds(_controls.Exposure ?? 0);
        var deadline = settings.Device.Timeout + StartSeconds + ((_unsettledFrames + 3 + MostBadFrames) * frameSeconds);
        var started = time.GetTimestamp();
        DropWaitingFrames(device);

        byte[]? previous = null;
        var (damaged, repeated) = (0, 0);
        while (damaged + repeated <= MostBadFrames)
        {
            cancellation.ThrowIfCancellationRequested();
            if (time.GetElapsedTime(started).TotalSeconds > deadline)
            {
                throw Recoverable("does not answer with a picture in time; check its cable and power");
            }

            if (device.TryTake() is not { } buffer)
            {
                await device.WaitAsync(cancellation);
                continue;
            }

            var isFresh = (buffer.Timestamp ?? device.Now) >= earliest;
            var bytes = isFresh && !buffer.IsDamaged && _unsettledFrames == 0 ? device.Read(buffer) : null;
            device.Return(buffer);
            _unsettledFrames -= isFresh && _unsettledFrames > 0 ? 1 : 0;
            damaged += buffer.IsDamaged ? 1 : 0;
            if (bytes is not null && previous is not null)
            {
                var frame = format.Decode(bytes, layout);
                var isRepeat = bytes.AsSpan().SequenceEqual(previous) || bytes.AsSpan().SequenceEqual(_lastBytes);
                if (frame is not null && (!isRepeat || frame.IsBlank))
                {
                    _lastBytes = bytes;
                    return frame;
                }

                damaged += frame is null ? 1 : 0;
                repeated += frame is null ? 0 : 1;
            }

            previous = bytes ?? previous;
        }

        throw Recoverable(damaged > repeated ? "keeps sending damaged pictures; check its cable, or choose a smaller picture" : "keeps repeating an old picture");
    }

    // Whatever their stamps say, frames that were waiting are old.
    private static void DropWaitingFrames(IVideoDevice device)
    {
        var waiting = new List<VideoBuffer>();
        while (device.TryTake() is { } buffer)
        {
            waiting.Add(buffer);
        }

        waiting.ForEach(device.Return);
    }

    private RigFaultException Explain(VideoDeviceException error) => error.Failure switch
    {
        VideoFailure.Absent => Disconnected(error),

        // The group is given to a device a moment after it appears.
        VideoFailure.Forbidden => Recoverable("may not be opened by this user; join the group \"video\"", error),
        VideoFailure.Busy => Recoverable("is in use by another program", error),
        VideoFailure.NoCamera => new($"{settings.Device.Port} is not a camera that streams video; if the camera has two ports, try the other.", error),
        _ => Recoverable($"failed ({error.Message}); check its cable and power", error),
    };

    private RigFaultException Disconnected(Exception cause) => Recoverable("cannot be opened; check its cable and its port", cause);

    private RigFaultException Recoverable(string what, Exception? cause = null) => new($"{settings.Subject} {what}.", cause) { IsRecoverable = true };

    private sealed record Session(IVideoDevice Device, VideoFormat Format, VideoLayout Layout);
}
