using System.Runtime.InteropServices;
using LensScanner.Devices.Cameras.V4l2;

namespace LensScanner.Simulation.Cameras;

/// <summary>What goes wrong with one frame.</summary>
internal enum FrameTrouble
{
    None,
    Lost,
    Damaged,

    /// <summary>The stream gives no more frames until it is opened afresh.</summary>
    Stall,
}

/// <summary>
/// A USB camera, with a webcam's habits: it starts with its exposure and focus automatic, offers exposure modes 1 and 3 but not 0,
/// streams to one program at a time, and forgets its controls when it is unplugged.
/// </summary>
/// <param name="expose">Gives the 8-bit pixels for an exposure in seconds.</param>
internal sealed class SimulatedWebcam(int width, int height, Func<double, byte[]> expose, TimeProvider time)
{
    /// <summary>What the automatic mode chooses, in seconds. It brightens a dark screen until the spot burns out.</summary>
    private const double AutomaticExposure = 0.1;

    private const int JpegQuality = 85;

    private static readonly (VideoControl Control, int Default)[] Offered =
    [
        (new(VideoControls.Gain, "Gain", 0, 255, 1, IsMode: false), 64),
        (new(VideoControls.ExposureMode, "Auto Exposure", 0, 3, 1, IsMode: true), VideoControls.AperturePriority),
        (new(VideoControls.Exposure, "Exposure Time, Absolute", 1, 10_000, 1, IsMode: false), 156),
        (new(VideoControls.Focus, "Focus, Absolute", 0, 250, 5, IsMode: false), 0),
        (new(VideoControls.AutoFocus, "Focus, Automatic Continuous", 0, 1, 1, IsMode: true), 1),
    ];

    private readonly Dictionary<uint, int> _changed = [];
    private DateTimeOffset _backAt;
    private object? _streamer;

    public int Width => width;

    public int Height => height;

    public IReadOnlyList<VideoFormat> Formats { get; init; } = [VideoFormat.Grey, VideoFormat.Yuyv, VideoFormat.Mjpeg];

    /// <summary>The bytes that follow each row.</summary>
    public int Padding { get; init; }

    /// <summary>What an 8-bit value is multiplied by in Y16: 4 for a 10-bit sensor, and 256 for data at the top of the word.</summary>
    public int Y16Scale { get; init; } = 4;

    /// <summary>Whether it lists formats and then will not stream them, as a Raspberry Pi's own camera does.</summary>
    public bool RefusesToStream { get; set; }

    /// <summary>Asked once for each frame.</summary>
    public Func<FrameTrouble> NextTrouble { get; set; } = () => FrameTrouble.None;

    /// <summary>How often it has been unplugged. A device that was opened before is dead.</summary>
    public int Pluggings { get; private set; }

    public int Streams { get; private set; }

    public bool IsPluggedIn => time.GetUtcNow() >= _backAt;

    /// <summary>In seconds.</summary>
    public double Exposure => IsExposureManual ? this[VideoControls.Exposure] * VideoControls.SecondsPerExposureUnit : AutomaticExposure;

    /// <summary>All but those that an automatic mode has taken over.</summary>
    public IReadOnlyList<VideoControl> ActiveControls =>
    [
        .. Offered.Select(offer => offer.Control).Where(control => control.Id switch
        {
            VideoControls.Exposure => IsExposureManual,
            VideoControls.Focus => this[VideoControls.AutoFocus] == 0,
            _ => true,
        }),
    ];

    private bool IsExposureManual => this[VideoControls.ExposureMode] == VideoControls.ManualExposure;

    public int this[uint control]
    {
        get => _changed.TryGetValue(control, out var value) ? value : Offered.Single(offer => offer.Control.Id == control).Default;
        set => _changed[control] = value;
    }

    public IVideoDevice Open() =>
        IsPluggedIn ? new SimulatedVideoDevice(this, time) : throw new VideoDeviceException(VideoFailure.Absent, "open: No such file or directory");

    /// <param name="isNoticed">Whether a device that is open fails. Otherwise it only gives no more frames.</param>
    public void Unplug(double seconds, bool isNoticed = true)
    {
        _backAt = time.GetUtcNow().AddSeconds(seconds);
        _changed.Clear();
        _streamer = null;
        Pluggings += isNoticed ? 1 : 0;
    }

    public void BeginStream(object streamer)
    {
        if (_streamer is not null)
        {
            throw new VideoDeviceException(VideoFailure.Busy, "VIDIOC_REQBUFS: Device or resource busy");
        }

        _streamer = RefusesToStream ? throw new VideoDeviceException(VideoFailure.Refused, "VIDIOC_STREAMON: Invalid argument") : streamer;
        Streams++;
    }

    public void EndStream(object streamer) => _streamer = _streamer == streamer ? null : _streamer;

    public int BytesPerLine(VideoFormat format) => format == VideoFormat.Mjpeg ? 0 : (width * format.BytesPerPixel) + Padding;

    /// <summary>Exposes a frame, and packs it.</summary>
    public byte[] Frame(VideoFormat format, double exposure)
    {
        var pixels = expose(exposure);
        if (format == VideoFormat.Mjpeg)
        {
            return Jpeg.Encode(pixels, width, height, JpegQuality);
        }

        if (format == VideoFormat.Grey && Padding == 0)
        {
            return pixels;
        }

        const byte NoColour = 128;
        var bytes = new byte[BytesPerLine(format) * (format.HasColourPlanes ? height * 3 / 2 : height)];
        Array.Fill(bytes, NoColour);
        for (var row = 0; row < height; row++)
        {
            PackRow(format, pixels.AsSpan(row * width, width), bytes.AsSpan(row * BytesPerLine(format), width * format.BytesPerPixel));
        }

        return bytes;
    }

    private void PackRow(VideoFormat format, ReadOnlySpan<byte> pixels, Span<byte> bytes)
    {
        var scale = format == VideoFormat.Y16 ? Y16Scale : 1 << (format.Bits - 8);
        var first = format == VideoFormat.Uyvy ? 1 : 0;
        var words = MemoryMarshal.Cast<byte, ushort>(bytes);
        for (var column = 0; column < width; column++)
        {
            if (format.Bits > 8)
            {
                // The bits below the eight that were rendered are noise, as far down as the sensor has any.
                words[column] = (ushort)((pixels[column] * scale) + (scale < 256 ? column % scale : 0));
            }
            else
            {
                bytes[first + (column * format.BytesPerPixel)] = pixels[column];
            }
        }
    }
}
