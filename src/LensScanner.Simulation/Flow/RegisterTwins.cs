using LensScanner.Devices.Sensors;

namespace LensScanner.Simulation.Flow;

/// <summary>A chip whose first byte received points at a register, and which steps on from there.</summary>
internal abstract class RegisterTwin : ChipTwin
{
    private readonly int _pointerMask;
    private int _pointer;

    protected RegisterTwin(ChipSite site, int pointerMask)
        : base(site) => _pointerMask = pointerMask;

    protected byte[] Registers { get; } = new byte[256];

    protected virtual bool IsStarting => false;

    protected sealed override void Receive(ReadOnlySpan<byte> bytes)
    {
        if (IsStarting)
        {
            throw Refusal();
        }

        _pointer = bytes.IsEmpty ? _pointer : bytes[0] & _pointerMask;
        if (bytes is [_, var value])
        {
            Registers[_pointer] = value;
            Written(_pointer, value);
        }
    }

    protected sealed override void Send(Span<byte> bytes)
    {
        Reading(_pointer, _pointer + bytes.Length - 1);
        for (var i = 0; i < bytes.Length; i++)
        {
            bytes[i] = Registers[(_pointer + i) & 0xFF];
        }
    }

    protected abstract void Written(int register, byte value);

    protected virtual void Reading(int first, int last)
    {
    }

    protected void Put(int register, int value, int length, bool highFirst)
    {
        for (var i = 0; i < length; i++)
        {
            Registers[register + (highFirst ? length - 1 - i : i)] = (byte)(value >> (8 * i));
        }
    }
}

internal sealed class Lps22hbTwin : RegisterTwin
{
    private const int BlockUpdate = 0x02;

    private double _runningSince;
    private bool _isHolding;

    public Lps22hbTwin(ChipSite site)
        : base(site, pointerMask: 0x7F) => PowerUp();

    protected override void PowerUp()
    {
        _isHolding = false;
        Array.Clear(Registers, 0x10, 2);
        (Registers[0x0F], Registers[0x11]) = (0xB1, 0x10);
    }

    protected override void Written(int register, byte value)
    {
        _runningSince = register == 0x10 ? Site.Seconds : _runningSince;
        if (register == 0x11 && (value & 0x04) != 0)
        {
            PowerUp();
        }
    }

    /// <summary>
    /// With no data rate set, the result registers keep what they last held. With block update they do so from any read of them until
    /// one that ends with the pressure's high byte.
    /// </summary>
    protected override void Reading(int first, int last)
    {
        if (first is < 0x28 or > 0x2C)
        {
            return;
        }

        if (!_isHolding && (Registers[0x10] & 0x70) != 0 && Site.Seconds >= _runningSince + 0.04)
        {
            Put(0x28, (int)Math.Round(Site.Sense(Channel.Pressure) * 10 * 4096), 3, highFirst: false);
            Put(0x2B, (int)Math.Round(Site.Sense(Channel.Temperature) * 100), 2, highFirst: false);
        }

        _isHolding = (Registers[0x10] & BlockUpdate) != 0 && last != 0x2A;
    }
}

/// <summary>A BME280 with the trimming values of Bosch's worked example. Its raw counts are found by bisection.</summary>
internal sealed class Bme280Twin : RegisterTwin
{
    private const int Skipped = 0x800000;

    /// <summary>In seconds after a reset.</summary>
    private const double StartUp = 0.002;

    private static readonly int[] T = [27504, 26435, -1000];
    private static readonly int[] P = [36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000];
    private static readonly int[] H = [75, 362, 0, 313, 50, 30];

    private double _readyAt;

    public Bme280Twin(ChipSite site)
        : base(site, pointerMask: 0xFF)
    {
        foreach (var (index, word) in T.Concat(P).Index())
        {
            Put(0x88 + (2 * index), word, 2, highFirst: false);
        }

        (Registers[0xD0], Registers[0xA1], Registers[0xE3], Registers[0xE7]) = (0x60, (byte)H[0], (byte)H[2], (byte)H[5]);
        Put(0xE1, H[1], 2, highFirst: false);
        Put(0xE4, (H[3] >> 4) | ((H[3] & 0xF) << 8) | (H[4] << 12), 3, highFirst: false);
        PowerUp();
    }

    protected override bool IsStarting => Site.Seconds < _readyAt;

    protected override void PowerUp()
    {
        Array.Clear(Registers, 0xF2, 4);
        Put(0xF7, Skipped, 3, highFirst: true);
        Put(0xFA, Skipped, 3, highFirst: true);
        Put(0xFD, Skipped >> 8, 2, highFirst: true);
    }

    protected override void Written(int register, byte value)
    {
        if (register == 0xE0 && value == 0xB6)
        {
            PowerUp();
            _readyAt = Site.Seconds + StartUp;
        }
        else if (register == 0xF4 && (value & 3) is 1 or 2)
        {
            Registers[0xF4] &= 0xFC;
            Convert(value);
        }
    }

    /// <summary>The greatest count at which a rising function has not passed the target.</summary>
    private static int Bisect(int bits, double target, Func<int, double> rising) =>
        Enumerable.Range(0, bits).Reverse().Aggregate(0, (count, bit) => rising(count | (1 << bit)) <= target ? count | (1 << bit) : count);

    // The three below are the data sheet's compensation formulas (section 8.1), with their powers of two gathered.
    private static double FineTemperature(int count)
    {
        var excess = (count / 16384.0) - (T[0] / 1024.0);
        return (excess * T[1]) + (excess * excess / 64 * T[2]);
    }

    private static double Pascals(int count, double fine)
    {
        var t = (fine / 2) - 64000;
        var offset = (t * t * P[5] / 131072) + (t * P[4] / 2) + (P[3] * 65536.0);
        var sensitivity = P[0] * (1 + (((P[2] * t * t / 524288) + (P[1] * t)) / 524288 / 32768));
        var first = (1048576 - count - (offset / 4096)) * 6250 / sensitivity;
        return first + (((P[8] * first * first / 2147483648) + (first * P[7] / 32768) + P[6]) / 16);
    }

    private static double Percent(int count, double fine)
    {
        var t = fine - 76800;
        var first = (count - (H[3] * 64) - (H[4] * t / 16384)) * H[1] / 65536 * (1 + (H[5] * t / 67108864 * (1 + (H[2] * t / 67108864))));
        return first * (1 - (H[0] * first / 524288));
    }

    private void Convert(byte control)
    {
        if ((control & 0xFC) == 0)
        {
            return;
        }

        var temperature = Bisect(20, Site.Sense(Channel.Temperature) * 5120, FineTemperature);
        var fine = FineTemperature(temperature);
        Put(0xFA, temperature << 4, 3, highFirst: true);
        Put(0xF7, Bisect(20, -1000 * Site.Sense(Channel.Pressure), count => -Pascals(count, fine)) << 4, 3, highFirst: true);
        Put(0xFD, Bisect(16, Site.Sense(Channel.Humidity), count => Percent(count, fine)), 2, highFirst: true);
    }
}
