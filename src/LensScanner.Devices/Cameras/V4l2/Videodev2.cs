using System.Runtime.InteropServices;

// The kernel fills in fields that nothing here assigns, and needs others only for their room.
#pragma warning disable CS0649

namespace LensScanner.Devices.Cameras.V4l2;

/// <summary>The requests and structures of linux/videodev2.h that capture needs. Pointer-sized fields make them right for 32 and 64 bits.</summary>
internal static unsafe class Videodev2
{
    public const uint VideoCapture = 1;
    public const uint MappedMemory = 1;

    public const uint CanCapture = 0x1;
    public const uint CanStream = 0x04000000;
    public const uint HasDeviceCapabilities = 0x80000000;

    public const uint DiscreteSize = 1;
    public const uint ProgressiveField = 1;

    public const uint BufferError = 0x40;
    public const uint TimestampKind = 0xE000;
    public const uint MonotonicTimestamp = 0x2000;

    public const uint NextControl = 0x80000000;
    public const uint IntegerControl = 1;
    public const uint MenuControl = 3;

    /// <summary>Disabled, read-only, inactive, write-only or volatile.</summary>
    public const uint UnsettableControl = 0x1 | 0x4 | 0x10 | 0x40 | 0x80;

    private const uint Writes = 1u << 30;
    private const uint Reads = 2u << 30;

    public static readonly Request<Capability> QueryCapability = new("VIDIOC_QUERYCAP", 0, Reads);
    public static readonly Request<FormatDescription> EnumerateFormats = new("VIDIOC_ENUM_FMT", 2);
    public static readonly Request<Format> SetFormat = new("VIDIOC_S_FMT", 5);
    public static readonly Request<BufferRequest> RequestBuffers = new("VIDIOC_REQBUFS", 8);
    public static readonly Request<Buffer> QueryBuffer = new("VIDIOC_QUERYBUF", 9);
    public static readonly Request<Buffer> QueueBuffer = new("VIDIOC_QBUF", 15);
    public static readonly Request<Buffer> DequeueBuffer = new("VIDIOC_DQBUF", 17);
    public static readonly Request<uint> StreamOn = new("VIDIOC_STREAMON", 18, Writes);
    public static readonly Request<Control> GetControl = new("VIDIOC_G_CTRL", 27);
    public static readonly Request<Control> SetControl = new("VIDIOC_S_CTRL", 28);
    public static readonly Request<ControlQuery> QueryControl = new("VIDIOC_QUERYCTRL", 36);
    public static readonly Request<MenuQuery> QueryMenu = new("VIDIOC_QUERYMENU", 37);
    public static readonly Request<FrameSize> EnumerateSizes = new("VIDIOC_ENUM_FRAMESIZES", 74);

    /// <summary>An ioctl that takes a <typeparamref name="T"/>. Its code holds its direction, the size of that, and its number.</summary>
    public sealed record Request<T>(string Name, uint Number, uint Direction = Reads | Writes)
        where T : unmanaged
    {
        public uint Code => Direction | ((uint)sizeof(T) << 16) | ('V' << 8) | Number;
    }

    [StructLayout(LayoutKind.Sequential, Size = 104)]
    public struct Capability
    {
        public fixed byte Driver[16];
        public fixed byte Card[32];
        public fixed byte Bus[32];
        public uint Version;
        public uint Capabilities;
        public uint DeviceCapabilities;
    }

    [StructLayout(LayoutKind.Sequential, Size = 64)]
    public struct FormatDescription
    {
        public uint Index;
        public uint Type;
        public uint Flags;
        public fixed byte Description[32];
        public uint PixelFormat;
    }

    /// <summary>Sizes holds a width and a height; or for a range the least, greatest and step of the width, then of the height.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 44)]
    public struct FrameSize
    {
        public uint Index;
        public uint PixelFormat;
        public uint Type;
        public fixed int Sizes[6];
    }

    /// <summary>The type is padded to a pointer's size, since the union that follows it holds pointers.</summary>
    public struct Format
    {
        public nuint Type;
        public int Width;
        public int Height;
        public uint PixelFormat;
        public uint Field;
        public int BytesPerLine;
        public fixed byte Rest[180];
    }

    [StructLayout(LayoutKind.Sequential, Size = 20)]
    public struct BufferRequest
    {
        public int Count;
        public uint Type;
        public uint Memory;
    }

    public struct Buffer
    {
        public int Index;
        public uint Type;
        public int BytesUsed;
        public uint Flags;
        public uint Field;
        public nint Seconds;
        public nint Microseconds;
        public fixed byte Timecode[16];
        public uint Sequence;
        public uint Memory;
        public nuint Offset;
        public int Length;
        public fixed uint Reserved[2];
    }

    public struct Control
    {
        public uint Id;
        public int Value;
    }

    [StructLayout(LayoutKind.Sequential, Size = 68)]
    public struct ControlQuery
    {
        public uint Id;
        public uint Type;
        public fixed byte Name[32];
        public int Minimum;
        public int Maximum;
        public int Step;
        public int Default;
        public uint Flags;
    }

    [StructLayout(LayoutKind.Sequential, Size = 44)]
    public struct MenuQuery
    {
        public uint Id;
        public int Index;
    }
}
