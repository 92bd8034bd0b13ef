using Iot.Device.Media;
using LensScanner.Devices.Wire;
using Polly.CircuitBreaker;
using Polly.Timeout;
using Serilog.Core;

namespace LensScanner.Devices.Cameras;

/// <summary>
/// A Video4Linux camera. Each picture comes from a stream that is started after the picture is asked for, so no frame that
/// waited in a buffer while the stage moved can be taken for it.
/// </summary>
/// <param name="open">Makes the device, as <see cref="Open"/> does. The camera disposes it.</param>
internal sealed class V4l2Camera(CameraSettings settings, Func<VideoConnectionSettings, VideoDevice> open, TimeProvider time) : IDevice
{
    // A stream's first frames may be partial, or exposed with the settings of the last. Auto-exposure takes longer to settle.
    private const int WarmUpFrames = 2;
    private const int AutoExposureFrames = 20;
    private const int MostRepeats = 10;

    // V4L2_CID_EXPOSURE_ABSOLUTE counts in these.
    private const double SecondsPerExposureStep = 1e-4;

    // Starting a stream takes a USB camera up to a second or two, and an uncompressed one may give only five frames a second.
    private const double StartSeconds = 4;
    private const double FrameSeconds = 0.2;

    private readonly LinkPolicies _policies = new(settings.Device, time, Logger.None);
    private Mode? _mode;
    private byte[] _lastFrame = [];

    private string Subject => $"The camera on {settings.Device.Port}";

    private int FramesToSkip => settings.AutoExposure ? AutoExposureFrames : WarmUpFrames;

    /// <summary>The device at a path such as /dev/video0, or at a link to one such as udev makes.</summary>
    public static VideoDevice Open(string port, VideoConnectionSettings connection)
    {
        // The binding opens its path followed by its bus number.
        var path = File.Exists(port)
            ? File.ResolveLinkTarget(port, returnFinalTarget: true)?.FullName ?? port
            : throw new FileNotFoundException();
        if (!OperatingSystem.IsLinux() || !char.IsAsciiDigit(path[^1]))
        {
            throw new RigFaultException($"{port} is no camera that can be used; the driver needs Linux and a port such as /dev/video0.");
        }

        var device = VideoDevice.Create(new(path[^1] - '0', connection.CaptureSize, connection.PixelFormat)
        {
            ExposureType = connection.ExposureType,
            ExposureTime = connection.ExposureTime,
        });
        device.DevicePath = path[..^1];
        return device;
    }

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        try
        {
            // Only a camera that has been there is waited for.
            _mode = _mode is null ? await ChooseAsync(cancellation) : await _policies.ReconnectAsync(ChooseAsync, cancellation);
        }
        catch (BrokenCircuitException error)
        {
            throw Disconnected(error);
        }

        var kind = settings.Device.IsSimulated ? DeviceIdentity.SimulatedMark : "V4L2";
        return new($"{kind} camera, {settings.Width} × {settings.Height} {_mode.Format}");

        ValueTask<Mode> ChooseAsync(CancellationToken token) => UseAsync(Connection(default), (device, _) => ChooseMode(device), 0, token);
    }

    public async Task<VideoFrame> CaptureAsync(CancellationToken cancellation)
    {
        if (_mode is null)
        {
            await IdentifyAsync(cancellation);
        }

        var connection = Connection(_mode!.Format);
        if (!settings.AutoExposure)
        {
            (connection.ExposureType, connection.ExposureTime) = (ExposureType.Manual, _mode.Exposure);
        }

        var seconds = (FramesToSkip + 1) * Math.Max(FrameSeconds, _mode.Exposure * SecondsPerExposureStep);
        _lastFrame = await UseAsync(connection, Stream, seconds, cancellation);
        return VideoFrame.From(_lastFrame, _mode.Format, settings.Width, settings.Height) ?? throw new RigFaultException(
            $"{Subject} sent {_lastFrame.Length} bytes, which is no {settings.Width} × {settings.Height} frame; is another program using it?");
    }

    private VideoConnectionSettings Connection(VideoPixelFormat format) => new(0, ((uint)settings.Width, (uint)settings.Height), format);

    // The binding's calls block and cannot be interrupted, so they get a thread that can be left behind with its device.
    private async ValueTask<T> UseAsync<T>(
        VideoConnectionSettings connection, Func<VideoDevice, CancellationToken, T> use, double seconds, CancellationToken cancellation)
    {
        var patience = TimeSpan.FromSeconds(settings.Device.Timeout + StartSeconds + seconds);
        try
        {
            return await _policies.WithinAsync(patience, async token => await OnItsOwnThread(token).WaitAsync(token), cancellation);
        }
        catch (TimeoutRejectedException error)
        {
            throw new RigFaultException($"{Subject} gave no picture in time; check its cable and power.", error) { IsRecoverable = true };
        }
        catch (IOException error)
        {
            throw Disconnected(error);
        }

        Task<T> OnItsOwnThread(CancellationToken token) => Task.Factory.StartNew(
            () =>
            {
                using var device = open(connection);
                return use(device, token);
            },
            token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    private RigFaultException Disconnected(Exception cause) =>
        new($"{Subject} cannot be opened; check its cable, its port, and that you are in the group \"video\".", cause) { IsRecoverable = true };

    // The binding takes no notice when a driver refuses a format, so the offer is checked first.
    private Mode ChooseMode(VideoDevice device)
    {
        var offers = VideoFrame.Formats.Intersect(device.GetSupportedPixelFormats())
            .SelectMany(format => device.GetPixelFormatResolutions(format).Select(size => (Format: format, Size: size))).ToList();
        foreach (var (format, size) in offers)
        {
            if (settings.Width >= size.MinWidth && settings.Width <= size.MaxWidth
                && settings.Height >= size.MinHeight && settings.Height <= size.MaxHeight)
            {
                return new(format, _mode?.Exposure ?? device.GetVideoDeviceValue(VideoDeviceValueType.ExposureTime).CurrentValue);
            }
        }

        var sizes = string.Join(", ", offers.Select(offer => $"{offer.Size.MaxWidth} × {offer.Size.MaxHeight}").Distinct());
        throw new RigFaultException(offers.Count == 0
            ? $"{Subject} offers no uncompressed pictures (Y16, GREY or YUYV); try its other video port, or another camera."
            : $"{Subject} cannot take pictures of {settings.Width} × {settings.Height}; it offers {sizes}.");
    }

    private byte[] Stream(VideoDevice device, CancellationToken cancellation)
    {
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var (previous, fresh, repeats) = (_lastFrame, 0, 0);
        device.NewImageBufferReady += (_, image) =>
        {
            // Noise makes every true frame differ from the last, unless both are plain black.
            var frame = image.ImageBuffer.AsSpan(0, image.Length);
            var isRepeat = frame.SequenceEqual(previous) && frame.Length > 2 && !frame[2..].SequenceEqual(frame[..^2]);
            (previous, fresh, repeats) = isRepeat ? (previous, fresh, repeats + 1) : (frame.ToArray(), fresh + 1, 0);
            if (fresh > FramesToSkip || repeats > MostRepeats)
            {
                enough.Cancel();
            }
        };
        device.StartCaptureContinuous();
        device.CaptureContinuous(enough.Token);
        device.StopCaptureContinuous();
        cancellation.ThrowIfCancellationRequested();
        return repeats == 0 ? previous : throw new RigFaultException($"{Subject} keeps repeating an old picture.") { IsRecoverable = true };
    }

    /// <param name="Exposure">In V4L2's steps. It is kept, since a camera that is plugged in again has forgotten it.</param>
    private sealed record Mode(VideoPixelFormat Format, int Exposure);
}
