using LensScanner.Devices.Sensors;

namespace LensScanner.Simulation.Flow;

/// <summary>An SDP810-500Pa.</summary>
internal sealed class Sdp810Twin(ChipSite site) : ChipTwin(site)
{
    private const int Scale = 60;

    // In seconds: between conversions; the element's lag; the longest that it averages; and the lag of the smoothing that it then does.
    private const double Conversion = 0.0005;
    private const double ElementLag = 0.003;
    private const double LongestAverage = 0.025;
    private const double SmoothingLag = 0.010;

    /// <summary>Conversions older than this many weigh under 0.1 % together.</summary>
    private const int Memory = 160;

    private double _lastRead;
    private double? _measuringSince;
    private double _busyUntil;
    private int _lastCommand;
    private bool _holdsWarmUp;

    protected override void PowerUp() => (_measuringSince, _lastCommand) = (null, 0);

    protected override void Receive(ReadOnlySpan<byte> bytes)
    {
        var command = bytes is [var high, var low] && Site.Seconds >= _busyUntil ? (high << 8) | low : throw Refusal();
        (_measuringSince, _busyUntil) = (command, _measuringSince) switch
        {
            (0x3FF9, not null) => (null, Site.Seconds + 0.0005),
            (0x3615 or 0x361E or 0x3603 or 0x3608, null) => ((double?)Site.Seconds, Site.Seconds + 0.008),
            (0x367C, null) => (null, 0),
            (0xE102, null) when _lastCommand == 0x367C => (null, 0),
            _ => throw Refusal(),
        };
        (_lastCommand, _holdsWarmUp) = (command, true);
    }

    protected override void Send(Span<byte> bytes)
    {
        if (_lastCommand == 0xE102)
        {
            SendWords(bytes, 0x0302, 0x0A01, 0, 0, 0x1234, 0x5678);
            return;
        }

        if (_measuringSince is null || Site.Seconds < _busyUntil)
        {
            throw Refusal();
        }

        var pascals = Site.Sense(Channel.DifferentialPressure, Window(Site.Seconds - _lastRead)) * (_holdsWarmUp ? 0.97 : 1);
        _lastRead = Site.Seconds;
        _holdsWarmUp = Site.Seconds < _measuringSince + 0.020;
        SendWords(bytes, Counts(pascals * Scale), Counts(Site.Sense(Channel.Temperature) * 200), Scale);
    }

    /// <summary>How much each past moment weighs in a read: the chip's averaging or smoothing, behind the lag of its element.</summary>
    private IEnumerable<(double Ago, double Weight)> Window(double sinceLastRead)
    {
        var isAveraging = _lastCommand is 0x3615 or 0x3603;
        var averaged = isAveraging ? Math.Max(1, (int)Math.Round(sinceLastRead / Conversion)) : 1;
        var weights = new double[Memory];
        var lagged = 0.0;
        for (var age = 0; age < Memory; age++)
        {
            var own = isAveraging && sinceLastRead > LongestAverage ? Math.Exp(-age * Conversion / SmoothingLag) : age < averaged ? 1 : 0;
            lagged = own + lagged * Math.Exp(-Conversion / ElementLag);
            weights[age] = lagged;
        }

        var total = weights.Sum();
        foreach (var (age, weight) in weights.Index())
        {
            yield return (age * Conversion, weight / total);
        }
    }

    private static int Counts(double value) => (int)Math.Clamp(Math.Round(value), short.MinValue, short.MaxValue);
}

/// <summary>An SHT4x. A measurement takes no time, because the binding waits for it on the real clock.</summary>
internal sealed class Sht4xTwin(ChipSite site) : ChipTwin(site)
{
    private bool _hasResult;

    protected override void PowerUp() => _hasResult = false;

    protected override void Receive(ReadOnlySpan<byte> bytes) => _hasResult = bytes switch
    {
        [0xFD or 0xF6 or 0xE0] => true,
        [0x94] => false,
        _ => throw Refusal(),
    };

    protected override void Send(Span<byte> bytes)
    {
        _hasResult = _hasResult ? false : throw Refusal();
        SendWords(bytes, Counts((Site.Sense(Channel.Temperature) + 45) / 175), Counts((Site.Sense(Channel.Humidity) + 6) / 125));
    }

    private static int Counts(double part) => (int)Math.Round(Math.Clamp(part, 0, 1) * 65535);
}
