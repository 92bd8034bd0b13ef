using LensScanner.Devices.Cameras.V4l2;

namespace LensScanner.Simulation.Cameras;

/// <summary>
/// A <see cref="SimulatedWebcam"/> while it is open, as the kernel presents one. Its stream has a clock of its own, which gains a frame
/// whenever a frame is waited for, so nobody really waits.
/// </summary>
internal sealed class SimulatedVideoDevice(SimulatedWebcam webcam, TimeProvider time) : IVideoDevice
{
    private const int Buffers = 4;
    private const double FastestFrame = 1 / 30.0;

    /// <summary>How long a wait for a frame that does not come takes.</summary>
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(100);

    private readonly int _plugging = webcam.Pluggings;
    private readonly Queue<VideoBuffer> _filled = [];
    private readonly Queue<int> _empty = [];
    private readonly byte[][] _memory = new byte[Buffers][];

    /// <summary>The exposures of the frames that are on their way through the sensor.</summary>
    private readonly Queue<double> _pipeline = [];

    private VideoFormat? _format;
    private byte[]? _lastFrame;
    private bool _hasStalled;
    private TimeSpan _now = TimeSpan.FromSeconds(1);

    public string Card => "simulated camera";

    /// <summary>By the time that anyone asks, the stream has run on and filled the buffers with the scene as it last was.</summary>
    public TimeSpan Now
    {
        get
        {
            while (!_hasStalled && _lastFrame is not null && _empty.Count > 0)
            {
                Fill(_lastFrame, isDamaged: false);
            }

            return _now;
        }
    }

    public IReadOnlyList<VideoOffer> Offers() =>
        [.. Present.Formats.Select(format => new VideoOffer(format.FourCC, webcam.Width, webcam.Width, webcam.Height, webcam.Height))];

    public VideoLayout SetFormat(string fourCC, int width, int height)
    {
        _format = Present.Formats.FirstOrDefault(format => format.FourCC == fourCC) ?? webcam.Formats[0];
        return new(_format.FourCC, webcam.Width, webcam.Height, webcam.BytesPerLine(_format));
    }

    public IReadOnlyList<VideoControl> Controls() => Present.ActiveControls;

    public bool HasChoice(uint control, int choice) =>
        control == VideoControls.ExposureMode && choice is VideoControls.ManualExposure or VideoControls.AperturePriority;

    public int GetControl(uint control) => Present[control];

    public void SetControl(uint control, int value)
    {
        var isActive = Present.ActiveControls.Any(active => active.Id == control && value >= active.Min && value <= active.Max);
        webcam[control] = isActive && (control != VideoControls.ExposureMode || HasChoice(control, value))
            ? value
            : throw new VideoDeviceException(VideoFailure.Refused, "VIDIOC_S_CTRL: Invalid argument");
    }

    public void Start()
    {
        Present.BeginStream(this);
        _pipeline.Enqueue(webcam.Exposure);
        _pipeline.Enqueue(webcam.Exposure);
        for (var index = 0; index < Buffers; index++)
        {
            _empty.Enqueue(index);
        }
    }

    public VideoBuffer? TryTake()
    {
        _ = Present;
        return _filled.TryDequeue(out var buffer) ? buffer : null;
    }

    public byte[] Read(VideoBuffer buffer) => _memory[buffer.Index];

    public void Return(VideoBuffer buffer) => _empty.Enqueue(buffer.Index);

    public Task WaitAsync(CancellationToken cancellation)
    {
        var trouble = _hasStalled ? FrameTrouble.Stall : Present.NextTrouble();
        _hasStalled = trouble == FrameTrouble.Stall;
        if (trouble is FrameTrouble.Stall or FrameTrouble.Lost)
        {
            return Task.Delay(IdleWait, time, cancellation);
        }

        _pipeline.Enqueue(webcam.Exposure);
        var exposure = _pipeline.Dequeue();
        _now += TimeSpan.FromSeconds(Math.Max(FastestFrame, Math.Max(exposure, webcam.Exposure)));
        if (_empty.Count > 0)
        {
            _lastFrame = webcam.Frame(_format!, exposure);

            // A lost packet moves all that follows it.
            var isDamaged = trouble == FrameTrouble.Damaged;
            Fill(isDamaged ? [.. _lastFrame.AsSpan(_lastFrame.Length / 100), .. _lastFrame.AsSpan(0, _lastFrame.Length / 100)] : _lastFrame, isDamaged);
        }

        return Task.CompletedTask;
    }

    public void Dispose() => webcam.EndStream(this);

    /// <summary>The camera, unless it has been unplugged since this was opened.</summary>
    private SimulatedWebcam Present =>
        webcam.Pluggings == _plugging ? webcam : throw new VideoDeviceException(VideoFailure.Absent, "ioctl: No such device");

    private void Fill(byte[] frame, bool isDamaged)
    {
        var index = _empty.Dequeue();
        _memory[index] = frame;
        _filled.Enqueue(new(index, frame.Length, _now, isDamaged));
    }
}
