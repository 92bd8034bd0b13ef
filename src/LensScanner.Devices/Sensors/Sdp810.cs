using System.Buffers.Binary;
using System.Device.I2c;

namespace LensScanner.Devices.Sensors;

/// <summary>Sensirion's SDP8xx differential-pressure sensors, measuring without pause.</summary>
/// <remarks>A read gives the mean since the last if that was within 25 ms, and otherwise only about the last 10 ms.</remarks>
internal static class Sdp810
{
    /// <summary>The absolute pressure, in kPa, at which the thermal element reads true.</summary>
    public const double ReferencePressure = 96.6;

    private const ushort Stop = 0x3FF9;
    private const ushort StartAveraged = 0x3615;
    private const ushort ProductNumberFirst = 0x367C;
    private const ushort ProductNumberSecond = 0xE102;
    private const int Family = 0x0302;

    // Both parts reach their rated pressure at this count: 500 Pa × 60, and 125 Pa × 240.
    private const int RatedCounts = 30_000;

    // The chip needs 0.5 ms and 20 ms; a timer may be a tick early.
    private static readonly TimeSpan AfterStop = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan WarmUp = TimeSpan.FromMilliseconds(30);

    public static ReadChip Open(I2cDevice bus, SensorSettings settings, Action<TimeSpan> wait)
    {
        try
        {
            // It may still be measuring for an earlier process, and then takes no other command.
            Send(bus, Stop);
        }
        catch (IOException)
        {
            // An idle chip may refuse the stop. An absent one will refuse the next command too.
        }

        wait(AfterStop);
        Send(bus, ProductNumberFirst);
        Send(bus, ProductNumberSecond);
        if (ReadWords(bus, 6)[0] != Family)
        {
            throw new IOException("it does not give the product number of an SDP8xx");
        }

        Send(bus, StartAveraged);
        wait(WarmUp);

        // The first average holds the warm-up, which is a few per cent off.
        ReadWords(bus, 3);
        wait(AfterStop);
        return () => Read(bus);
    }

    /// <summary>CRC-8 with the polynomial 0x31, from 0xFF.</summary>
    public static byte Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = 0xFF;
        foreach (var next in bytes)
        {
            crc ^= next;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = ((crc & 0x80) != 0 ? (crc << 1) ^ 0x31 : crc << 1) & 0xFF;
            }
        }

        return (byte)crc;
    }

    private static Dictionary<Channel, ChipValue> Read(I2cDevice bus)
    {
        var words = ReadWords(bus, 3);
        var (counts, temperature, scale) = (words[0], words[1], words[2]);
        return scale <= 0 ? throw new IOException("it gives no scale factor") : new()
        {
            [Channel.DifferentialPressure] = new((double?)counts / scale, counts is > RatedCounts or < -RatedCounts),
            [Channel.Temperature] = new(temperature / 200.0),
        };
    }

    private static void Send(I2cDevice bus, ushort command) => bus.Write([(byte)(command >> 8), (byte)command]);

    /// <returns>Null for a word that fails its checksum.</returns>
    private static short?[] ReadWords(I2cDevice bus, int count)
    {
        var bytes = new byte[3 * count];
        bus.Read(bytes);
        return [.. bytes.Chunk(3).Select(word => Checksum(word.AsSpan(0, 2)) == word[2] ? BinaryPrimitives.ReadInt16BigEndian(word) : (short?)null)];
    }
}
