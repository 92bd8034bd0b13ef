using System.Device.I2c;

namespace LensScanner.Simulation.Boards;

/// <summary>The registers of an ADS1115, under the real binding. A conversion takes no time.</summary>
/// <param name="volts">The voltage now at one of the inputs 0 to 3.</param>
internal sealed class Ads1115Twin(int address, Func<int, double> volts) : I2cDevice
{
    private const int Result = 0;
    private const int Config = 1;
    private const int StartOrDone = 0x8000;
    private static readonly double[] Ranges = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256];

    private readonly int[] _registers = [0, 0x8583, 0x8000, 0x7FFF];
    private int _pointer;
    private int _lastConversion;

    public override I2cConnectionSettings ConnectionSettings { get; } = new(1, address);

    /// <summary>Asked at each conversion: whether it gives the result of the one before.</summary>
    public Func<bool> Lags { get; init; } = () => false;

    /// <summary>Asked at each transfer: whether the chip fails to acknowledge.</summary>
    public Func<bool> IsAbsent { get; init; } = () => false;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Acknowledge();
        _pointer = buffer.IsEmpty ? _pointer : buffer[0] & 3;
        if (buffer is [_, var high, var low] && _pointer != Result)
        {
            _registers[_pointer] = high << 8 | low;
            if (_pointer == Config)
            {
                Convert();
            }
        }
    }

    public override void Read(Span<byte> buffer)
    {
        Acknowledge();
        for (var i = 0; i < buffer.Length; i++)
        {
            buffer[i] = (byte)(_registers[_pointer] >> (i % 2 == 0 ? 8 : 0));
        }
    }

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        Write(writeBuffer);
        Read(readBuffer);
    }

    private void Acknowledge()
    {
        if (IsAbsent())
        {
            throw new IOException("nothing acknowledges at its address");
        }
    }

    private void Convert()
    {
        var input = (_registers[Config] >> 12 & 7) switch
        {
            0 => volts(0) - volts(1),
            <= 3 and var pair => volts(pair - 1) - volts(3),
            var single => volts(single - 4),
        };
        var counts = (int)Math.Clamp(Math.Round(input / Ranges[_registers[Config] >> 9 & 7] * 32768), short.MinValue, short.MaxValue);
        (_registers[Result], _lastConversion) = (Lags() ? _lastConversion : counts, counts);
        _registers[Config] |= StartOrDone;
    }
}
