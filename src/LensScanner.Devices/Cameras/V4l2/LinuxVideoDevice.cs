using System.Runtime.InteropServices;
using System.Text;
using static Tmds.Linux.LibC;

namespace LensScanner.Devices.Cameras.V4l2;

/// <summary>A device such as /dev/video0, through the kernel's own calls, with its buffers mapped into memory.</summary>
internal sealed unsafe partial class LinuxVideoDevice : IVideoDevice
{
    private const int Buffers = 4;
    private const int MonotonicClock = 1;

    /// <summary>A list longer than this comes from a driver that ignores the index that it is asked for.</summary>
    private const int LongestList = 512;

    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(3);
    private static readonly TimeSpan WatchPeriod = TimeSpan.FromMilliseconds(100);

    private readonly Lock _sync = new();
    private readonly List<(nint Address, int Length)> _maps = [];
    private readonly string _path;
    private readonly Timer _watch;
    private int _descriptor;

    public LinuxVideoDevice(string path)
    {
        _path = Path.GetFullPath(path);
        fixed (byte* name = Encoding.UTF8.GetBytes(_path + '\0'))
        {
            _descriptor = open(name, O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
        }

        if (_descriptor < 0)
        {
            throw Failed("open", errno);
        }

        // While an unplugged camera is held open its number stays taken, and it would come back under another name.
        _watch = new(_ => CloseIfGone(), null, WatchPeriod, WatchPeriod);
        var capability = default(Videodev2.Capability);
        var error = Call(Videodev2.QueryCapability, ref capability);
        var can = (capability.Capabilities & Videodev2.HasDeviceCapabilities) != 0 ? capability.DeviceCapabilities : capability.Capabilities;
        if (error != 0 || (can & Videodev2.CanCapture) == 0 || (can & Videodev2.CanStream) == 0)
        {
            Dispose();
            throw error == ENODEV ? Failed(Videodev2.QueryCapability.Name, error) : new(VideoFailure.NoCamera, "it does not stream video");
        }

        Card = Text(capability.Card);
    }

    public string Card { get; }

    public TimeSpan Now
    {
        get
        {
            var now = stackalloc nint[2];
            return ReadClock(MonotonicClock, now) == 0
                ? TimeSpan.FromSeconds(now[0], microseconds: now[1] / 1000)
                : throw Failed("clock_gettime", Marshal.GetLastPInvokeError());
        }
    }

    public IReadOnlyList<VideoOffer> Offers()
    {
        var offers = new List<VideoOffer>();
        for (var index = 0u; index < LongestList; index++)
        {
            var format = new Videodev2.FormatDescription { Index = index, Type = Videodev2.VideoCapture };
            if (!TryQuery(Videodev2.EnumerateFormats, ref format))
            {
                break;
            }

            offers.AddRange(OffersOf(format.PixelFormat));
        }

        return offers;
    }

    public VideoLayout SetFormat(string fourCC, int width, int height)
    {
        var format = new Videodev2.Format
        {
            Type = Videodev2.VideoCapture,
            Width = width,
            Height = height,
            PixelFormat = BitConverter.ToUInt32(Encoding.ASCII.GetBytes(fourCC)),
            Field = Videodev2.ProgressiveField,
        };
        Require(Videodev2.SetFormat, ref format);
        return new(FourCC(format.PixelFormat), format.Width, format.Height, format.BytesPerLine);
    }

    public IReadOnlyList<VideoControl> Controls()
    {
        var controls = new List<VideoControl>();
        var query = new Videodev2.ControlQuery { Id = Videodev2.NextControl };
        for (var count = 0; count < LongestList && TryQuery(Videodev2.QueryControl, ref query); count++)
        {
            if (query.Type is >= Videodev2.IntegerControl and <= Videodev2.MenuControl && (query.Flags & Videodev2.UnsettableControl) == 0)
            {
                controls.Add(new(query.Id, Text(query.Name), query.Minimum, query.Maximum, query.Step, query.Type != Videodev2.IntegerControl));
            }

            query = new() { Id = query.Id | Videodev2.NextControl };
        }

        return controls;
    }

    public bool HasChoice(uint control, int choice)
    {
        var query = new Videodev2.MenuQuery { Id = control, Index = choice };
        return TryQuery(Videodev2.QueryMenu, ref query);
    }

    public int GetControl(uint control)
    {
        var request = new Videodev2.Control { Id = control };
        Require(Videodev2.GetControl, ref request);
        return request.Value;
    }

    public void SetControl(uint control, int value)
    {
        var request = new Videodev2.Control { Id = control, Value = value };
        Require(Videodev2.SetControl, ref request);
    }

    public void Start()
    {
        var request = new Videodev2.BufferRequest { Count = Buffers, Type = Videodev2.VideoCapture, Memory = Videodev2.MappedMemory };
        Require(Videodev2.RequestBuffers, ref request);
        for (var index = 0; index < request.Count; index++)
        {
            var buffer = BufferAt(index);
            Require(Videodev2.QueryBuffer, ref buffer);
            Map(buffer);
            Require(Videodev2.QueueBuffer, ref buffer);
        }

        var type = Videodev2.VideoCapture;
        Require(Videodev2.StreamOn, ref type);
    }

    public VideoBuffer? TryTake()
    {
        var buffer = BufferAt(0);
        var error = Call(Videodev2.DequeueBuffer, ref buffer);
        if (error != 0)
        {
            return error == EAGAIN ? null : throw Failed(Videodev2.DequeueBuffer.Name, error);
        }

        var isStamped = (buffer.Flags & Videodev2.TimestampKind) == Videodev2.MonotonicTimestamp && (buffer.Seconds, buffer.Microseconds) != (0, 0);
        TimeSpan? timestamp = isStamped ? TimeSpan.FromSeconds(buffer.Seconds, microseconds: buffer.Microseconds) : null;
        return new(buffer.Index, buffer.BytesUsed, timestamp, IsDamaged: (buffer.Flags & Videodev2.BufferError) != 0);
    }

    public byte[] Read(VideoBuffer buffer)
    {
        lock (_sync)
        {
            var (address, length) = _descriptor < 0 ? throw Failed("read", ENODEV) : _maps[buffer.Index];
            return new ReadOnlySpan<byte>((void*)address, Math.Clamp(buffer.BytesUsed, 0, length)).ToArray();
        }
    }

    public void Return(VideoBuffer buffer)
    {
        var request = BufferAt(buffer.Index);
        Require(Videodev2.QueueBuffer, ref request);
    }

    public Task WaitAsync(CancellationToken cancellation) => Task.Delay(PollPeriod, cancellation);

    /// <summary>Closing the device ends its stream and frees its buffers. Neither call can fail in a way that could be mended.</summary>
    public void Dispose()
    {
        lock (_sync)
        {
            _watch?.Dispose();
            foreach (var (address, length) in _maps)
            {
                _ = munmap((void*)address, length);
            }

            _maps.Clear();
            if (_descriptor >= 0)
            {
                _ = close(_descriptor);
                _descriptor = -1;
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "clock_gettime", SetLastError = true)]
    private static partial int ReadClock(int clock, nint* secondsAndNanoseconds);

    private static Videodev2.Buffer BufferAt(int index) => new() { Index = index, Type = Videodev2.VideoCapture, Memory = Videodev2.MappedMemory };

    private static string FourCC(uint code) => Encoding.ASCII.GetString(BitConverter.GetBytes(code));

    private static string Text(byte* name) => Encoding.UTF8.GetString(name, 32).Split('\0')[0].Trim();

    private static VideoDeviceException Failed(string request, int error)
    {
        var failure = error switch
        {
            _ when error == ENOENT || error == ENODEV || error == ENXIO => VideoFailure.Absent,
            _ when request == "open" && (error == EACCES || error == EPERM) => VideoFailure.Forbidden,
            _ when error == EBUSY => VideoFailure.Busy,
            _ when error == EISDIR => VideoFailure.NoCamera,
            _ => VideoFailure.Refused,
        };
        return new(failure, $"{request}: {Marshal.GetPInvokeErrorMessage(error)}");
    }

    private List<VideoOffer> OffersOf(uint format)
    {
        var offers = new List<VideoOffer>();
        for (var index = 0u; index < LongestList; index++)
        {
            var size = new Videodev2.FrameSize { Index = index, PixelFormat = format };
            if (!TryQuery(Videodev2.EnumerateSizes, ref size))
            {
                break;
            }

            offers.Add(size.Type == Videodev2.DiscreteSize
                ? new(FourCC(format), size.Sizes[0], size.Sizes[0], size.Sizes[1], size.Sizes[1])
                : new(FourCC(format), size.Sizes[0], size.Sizes[1], size.Sizes[3], size.Sizes[4]));
        }

        // A driver need not list its sizes. Setting the format then shows what it can do.
        return offers.Count > 0 ? offers : [new(FourCC(format), 1, ushort.MaxValue, 1, ushort.MaxValue)];
    }

    private void Map(Videodev2.Buffer buffer)
    {
        lock (_sync)
        {
            var address = mmap(null, buffer.Length, PROT_READ, MAP_SHARED, _descriptor, (long)(uint)buffer.Offset);
            if (address == MAP_FAILED)
            {
                throw Failed("mmap", errno);
            }

            _maps.Add(((nint)address, buffer.Length));
        }
    }

    private void CloseIfGone()
    {
        if (!File.Exists(_path))
        {
            Dispose();
        }
    }

    /// <summary>False at the end of a list, or where the driver keeps no such list.</summary>
    private bool TryQuery<T>(Videodev2.Request<T> request, ref T argument)
        where T : unmanaged
    {
        var error = Call(request, ref argument);
        if (error != 0 && error != EINVAL && error != ENOTTY)
        {
            throw Failed(request.Name, error);
        }

        return error == 0;
    }

    private void Require<T>(Videodev2.Request<T> request, ref T argument)
        where T : unmanaged
    {
        if (Call(request, ref argument) is var error and not 0)
        {
            throw Failed(request.Name, error);
        }
    }

    /// <summary>Gives the error's number, or 0.</summary>
    private int Call<T>(Videodev2.Request<T> request, ref T argument)
        where T : unmanaged
    {
        lock (_sync)
        {
            fixed (T* pointer = &argument)
            {
                while (_descriptor >= 0)
                {
                    var error = ioctl(_descriptor, (int)request.Code, pointer) < 0 ? errno : 0;
                    if (error != EINTR)
                    {
                        return error;
                    }
                }
            }

            return ENODEV;
        }
    }
}
