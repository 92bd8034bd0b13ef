using System.Buffers.Binary;
using static System.FormattableString;

namespace LensScanner.Devices.Thorlabs;

internal enum AptId : ushort
{
    RequestInfo = 0x0005,
    Info = 0x0006,
    StopUpdates = 0x0012,
    NoFlashProgramming = 0x0018,
    Fault = 0x0080,
    RichFault = 0x0081,
    SetEnabled = 0x0210,
    Home = 0x0443,
    Homed = 0x0444,
    MoveAbsolute = 0x0453,
    MoveCompleted = 0x0464,
    Stop = 0x0465,
    Stopped = 0x0466,
    RequestMotorStatus = 0x0490,
    MotorStatus = 0x0491,
    MotorKeepAlive = 0x0492,
    SetQuad = 0x0870,
    RequestQuad = 0x0871,
    Quad = 0x0872,
    QuadStatus = 0x0881,
    QuadKeepAlive = 0x0882,
}

/// <summary>A frame of Thorlabs' APT protocol: little-endian, with no checksum and no sync byte.</summary>
/// <param name="Data">Empty for a short frame.</param>
internal sealed record AptMessage(AptId Id, byte[] Data)
{
    public const int HeaderLength = 6;
    public const byte Host = 0x01;
    public const byte Cube = 0x50;

    /// <summary>Set in the destination of a frame that has data.</summary>
    public const byte HasData = 0x80;

    public static byte[] Short(AptId id, byte first = 0, byte second = 0) => [(byte)id, (byte)((int)id >> 8), first, second, Cube, Host];

    public static byte[] Long(AptId id, params ReadOnlySpan<byte> data) =>
        [(byte)id, (byte)((int)id >> 8), (byte)data.Length, 0, Cube | HasData, Host, .. data];

    public short Int16At(int offset) => BinaryPrimitives.ReadInt16LittleEndian(Field(offset, 2));

    public int Int32At(int offset) => BinaryPrimitives.ReadInt32LittleEndian(Field(offset, 4));

    public ReadOnlySpan<byte> Field(int offset, int length) =>
        offset + length <= Data.Length ? Data.AsSpan(offset, length) : throw new FormatException($"{this}, which is too short");

    public override string ToString() => Invariant($"message 0x{(int)Id:X4} {Convert.ToHexString(Data)}").TrimEnd();
}
