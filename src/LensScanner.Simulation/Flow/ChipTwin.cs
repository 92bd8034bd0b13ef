using System.Device.I2c;

namespace LensScanner.Simulation.Flow;

/// <summary>A sensor as its bus sees it. Whatever it refuses is an <see cref="IOException"/>, as a missing acknowledge is.</summary>
internal abstract class ChipTwin(ChipSite site) : I2cDevice
{
    public override I2cConnectionSettings ConnectionSettings { get; } = new(1, site.Address);

    protected ChipSite Site => site;

    public sealed override void Write(ReadOnlySpan<byte> buffer)
    {
        Acknowledge();
        Receive(buffer);
    }

    public sealed override void Read(Span<byte> buffer)
    {
        Acknowledge();
        Send(buffer);
    }

    public sealed override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        Write(writeBuffer);
        Read(readBuffer);
    }

    protected static IOException Refusal() => new("nothing acknowledges at its address");

    protected abstract void PowerUp();

    protected abstract void Receive(ReadOnlySpan<byte> bytes);

    protected abstract void Send(Span<byte> bytes);

    /// <summary>Sensirion's words: high byte, low byte, and the remainder of their division by x⁸ + x⁵ + x⁴ + 1.</summary>
    protected void SendWords(Span<byte> bytes, params ReadOnlySpan<int> words)
    {
        var all = new List<byte>();
        foreach (var word in words)
        {
            var remainder = ((word & 0xFFFF) ^ 0xFF00) << 8;
            for (var bit = 23; bit >= 8; bit--)
            {
                remainder ^= (remainder >> bit & 1) * (0x131 << (bit - 8));
            }

            all.AddRange((byte)((word >> 8) ^ (site.Has(SensorFaultKind.Checksum) ? 0x04 : 0)), (byte)word, (byte)remainder);
        }

        bytes.Fill(0xFF);
        all.Take(bytes.Length).ToArray().CopyTo(bytes);
    }

    private void Acknowledge()
    {
        var isDead = site.Has(SensorFaultKind.Dead);
        if (isDead || site.Has(SensorFaultKind.Reset))
        {
            PowerUp();
        }

        if (isDead)
        {
            throw Refusal();
        }
    }
}
