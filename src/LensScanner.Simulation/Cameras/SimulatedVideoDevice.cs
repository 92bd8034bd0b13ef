using Iot.Device.Media;

namespace LensScanner.Simulation.Cameras;

/// <summary>A grey V4L2 camera of one size, as the bindings present one.</summary>
/// <param name="nextFrame">Exposes a frame with these settings.</param>
internal sealed class SimulatedVideoDevice(
    VideoConnectionSettings settings, int width, int height, Func<VideoConnectionSettings, byte[]> nextFrame)
    : VideoDevice
{
    /// <summary>In V4L2's steps of 100 µs.</summary>
    public const int UsualExposure = 100;

    private bool _isOpen;
    private bool _isCapturing;

    public override event NewImageBufferReadyEvent? NewImageBufferReady;

    public override string DevicePath { get; set; } = "simulated";

    public override VideoConnectionSettings Settings => settings;

    public override bool IsOpen => _isOpen;

    public override bool IsCapturing => _isCapturing;

    public override bool ImageBufferPoolingEnabled { get; set; }

    public override byte[] Capture() => nextFrame(settings);

    public override void Capture(string path) => File.WriteAllBytes(path, Capture());

    public override void StartCaptureContinuous() => _isOpen = true;

    public override void StopCaptureContinuous() => _isOpen = false;

    public override void CaptureContinuous(CancellationToken token)
    {
        for (_isCapturing = true; !token.IsCancellationRequested;)
        {
            var frame = Capture();
            NewImageBufferReady?.Invoke(this, new(frame, frame.Length));
        }

        _isCapturing = false;
    }

    public override VideoDeviceValue GetVideoDeviceValue(VideoDeviceValueType type) => type == VideoDeviceValueType.ExposureTime
        ? new(type.ToString(), 1, 10_000, 1, UsualExposure, UsualExposure)
        : new(type.ToString(), 0, 0, 0, 0, 0);

    public override IEnumerable<VideoPixelFormat> GetSupportedPixelFormats() => [VideoPixelFormat.GREY];

    public override IEnumerable<Resolution> GetPixelFormatResolutions(VideoPixelFormat format) => format == VideoPixelFormat.GREY
        ? [new() { MinWidth = (uint)width, MaxWidth = (uint)width, MinHeight = (uint)height, MaxHeight = (uint)height }]
        : [];
}
