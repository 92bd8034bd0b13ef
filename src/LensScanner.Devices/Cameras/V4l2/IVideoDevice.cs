namespace LensScanner.Devices.Cameras.V4l2;

/// <summary>
/// An open Video4Linux capture device, with a member for each request that is made of the kernel. Each throws
/// <see cref="VideoDeviceException"/> if the kernel refuses it, and none waits for a frame but <see cref="WaitAsync"/>.
/// </summary>
internal interface IVideoDevice : IDisposable
{
    /// <summary>What the device calls itself.</summary>
    string Card { get; }

    /// <summary>The time on the clock that stamps the frames.</summary>
    TimeSpan Now { get; }

    IReadOnlyList<VideoOffer> Offers();

    /// <summary>Gives what the driver chose, which need not be what was asked for.</summary>
    VideoLayout SetFormat(string fourCC, int width, int height);

    /// <summary>The controls that hold a number, a switch or a choice, and can be set now.</summary>
    IReadOnlyList<VideoControl> Controls();

    bool HasChoice(uint control, int choice);

    int GetControl(uint control);

    void SetControl(uint control, int value);

    /// <summary>Queues the buffers and starts the stream. It runs until the device is disposed.</summary>
    void Start();

    /// <summary>The oldest filled buffer, or null. The driver fills it no more until it is returned.</summary>
    VideoBuffer? TryTake();

    /// <summary>A copy of the bytes that the driver put in a buffer.</summary>
    byte[] Read(VideoBuffer buffer);

    void Return(VideoBuffer buffer);

    /// <summary>Waits a little, until it is worth looking for a frame again.</summary>
    Task WaitAsync(CancellationToken cancellation);
}

/// <summary>A format, and a size or a range of sizes that it comes in.</summary>
internal sealed record VideoOffer(string FourCC, int MinWidth, int MaxWidth, int MinHeight, int MaxHeight)
{
    public bool Includes(int width, int height) => width >= MinWidth && width <= MaxWidth && height >= MinHeight && height <= MaxHeight;
}

internal sealed record VideoLayout(string FourCC, int Width, int Height, int BytesPerLine);

/// <param name="IsMode">Whether it is a switch or a choice, which may decide whether other controls can be set.</param>
internal sealed record VideoControl(uint Id, string Name, int Min, int Max, int Step, bool IsMode);

/// <param name="Timestamp">Null if the driver's stamps are not of the clock of <see cref="IVideoDevice.Now"/>.</param>
/// <param name="IsDamaged">V4L2_BUF_FLAG_ERROR.</param>
internal sealed record VideoBuffer(int Index, int BytesUsed, TimeSpan? Timestamp, bool IsDamaged);

internal enum VideoFailure
{
    /// <summary>There is no such device, or no longer.</summary>
    Absent,
    Forbidden,
    Busy,

    /// <summary>It is not a device that streams video.</summary>
    NoCamera,
    Refused,
}

/// <param name="message">The request, and the system's words for the error.</param>
internal sealed class VideoDeviceException(VideoFailure failure, string message) : IOException(message)
{
    public VideoFailure Failure => failure;
}

/// <summary>The numbers of the controls, from linux/v4l2-controls.h.</summary>
internal static class VideoControls
{
    public const uint Gamma = 0x00980910;
    public const uint AutoGain = 0x00980912;
    public const uint Gain = 0x00980913;
    public const uint ExposureMode = 0x009A0901;
    public const uint Exposure = 0x009A0902;
    public const uint Pan = 0x009A0908;
    public const uint Tilt = 0x009A0909;
    public const uint Focus = 0x009A090A;
    public const uint AutoFocus = 0x009A090C;
    public const uint Zoom = 0x009A090D;

    // The choices of ExposureMode. A webcam has no iris, so its automatic mode is the one with a fixed aperture.
    public const int AutomaticExposure = 0;
    public const int ManualExposure = 1;
    public const int AperturePriority = 3;

    /// <summary>The unit of <see cref="Exposure"/>.</summary>
    public const double SecondsPerExposureUnit = 1e-4;
}
