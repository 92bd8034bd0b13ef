using System.Device.I2c;

namespace LensScanner.Devices.Sensors;

/// <summary>A bus that pauses after one command, for a binding that does not. Its owner disposes the bus beneath.</summary>
internal sealed class PausingBus(I2cDevice bus, byte[] command, Action pause) : I2cDevice
{
    public override I2cConnectionSettings ConnectionSettings => bus.ConnectionSettings;

    public override void Read(Span<byte> buffer) => bus.Read(buffer);

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) => bus.WriteRead(writeBuffer, readBuffer);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        bus.Write(buffer);
        if (buffer.SequenceEqual(command))
        {
            pause();
        }
    }
}
