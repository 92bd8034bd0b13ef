using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Twins;

namespace LensScanner.Simulation.Wire;

/// <summary>The host's end of a cable. It is called under the bench's lock, so it must not block.</summary>
internal interface IPlug
{
    void Deliver(byte[] bytes);

    /// <summary>The cable has been pulled, and the port fails.</summary>
    void Pull();
}

/// <summary>The serial line between a simulated controller and its host, with all that can go wrong on it.</summary>
internal sealed class Cable : IDisposable
{
    private const int WireStream = 200;
    private const double SplitGap = 0.002;

    private readonly VirtualBench _bench;
    private readonly Twin _twin;
    private readonly Role[] _roles;
    private readonly Random _random;

    /// <summary>Bytes on their way. A serial line never reorders, so one late reply holds up all behind it.</summary>
    private readonly List<(byte[] Bytes, double Delay, bool AwaitsCommand)> _outgoing = [];
    private IDisposable? _delay;
    private IDisposable? _replugging;
    private IDisposable? _rebooting;
    private bool _isDown;
    private bool _awaitsCommand;
    private IPlug? _plug;

    public Cable(VirtualBench bench, Twin twin, Role[] roles)
    {
        (_bench, _twin, _roles, _random) = (bench, twin, roles, Noise.From(bench.Seed, WireStream + (int)roles[0]));
        twin.Sent += Carry;
    }

    /// <summary>Raised under the bench's lock, as is <see cref="Replugged"/>.</summary>
    public event Action? Unplugged;

    public event Action? Replugged;

    /// <summary>Connects a host in place of any other.</summary>
    /// <returns>False while the cable is out.</returns>
    public bool TryPlug(IPlug host)
    {
        lock (_bench.Sync)
        {
            if (_replugging is null)
            {
                Detach()?.Pull();
                _plug = host;
            }

            return _plug == host;
        }
    }

    public void Receive(IPlug host, ReadOnlySpan<byte> bytes)
    {
        lock (_bench.Sync)
        {
            if (_plug == host && _awaitsCommand)
            {
                _awaitsCommand = false;
                Flush();
            }

            for (var i = 0; i < bytes.Length && _plug == host && !_isDown; i++)
            {
                _twin.Receive(bytes[i]);
            }
        }
    }

    public void Dispose()
    {
        lock (_bench.Sync)
        {
            _replugging?.Dispose();
            _rebooting?.Dispose();
            Detach()?.Pull();
        }
    }

    private IPlug? Detach()
    {
        var host = _plug;
        _delay?.Dispose();
        _outgoing.Clear();
        (_plug, _delay, _awaitsCommand) = (null, null, false);
        return host;
    }

    private Fault? Strike(FaultKind kind) => _bench.Faults.Strike(kind, _roles);

    private void Carry(byte[] reply)
    {
        if (_plug is null || _isDown || Strike(FaultKind.LostReply) is not null)
        {
            return;
        }

        if ((Strike(FaultKind.Unplug) ?? Strike(FaultKind.SilentUnplug)) is { } pulled)
        {
            Unplug(pulled);
            return;
        }

        if (Strike(FaultKind.Reboot) is not null)
        {
            Reboot();
            return;
        }

        reply = Strike(FaultKind.DecimalComma) is null ? reply : _twin.Respell(reply, ".", ",");
        reply = Strike(FaultKind.UnicodeMinus) is null ? reply : _twin.Respell(reply, "-", "−");
        reply = Strike(FaultKind.GarbledReply) is null ? reply : Garbled(reply);
        var late = Strike(FaultKind.LateReply);
        var cut = Strike(FaultKind.SplitReply) is null ? reply.Length : _random.Next(1, reply.Length);
        _outgoing.Add((reply[..cut], late?.Duration ?? 0, late is not null));
        if (cut < reply.Length)
        {
            _outgoing.Add((reply[cut..], SplitGap, false));
        }

        Flush();
    }

    /// <summary>The twin is in the middle of a command, so it is cut off now and restarted a moment later.</summary>
    private void Reboot()
    {
        _isDown = true;
        _rebooting = _bench.After(0, () =>
        {
            _isDown = false;
            _twin.Reboot();
        });
    }

    private void Unplug(Fault fault)
    {
        var host = Detach();
        Unplugged?.Invoke();
        _replugging = _bench.After(fault.Duration, () =>
        {
            _replugging = null;
            Replugged?.Invoke();
        });
        if (fault.Kind == FaultKind.Unplug)
        {
            host?.Pull();
        }
    }

    private byte[] Garbled(byte[] reply)
    {
        var garbled = reply.ToArray();
        var digits = Enumerable.Range(0, reply.Length).Where(i => char.IsAsciiDigit((char)reply[i])).ToList();
        if (_twin is TextTwin && digits.Count > 0 && _random.Next(4) > 0)
        {
            var place = digits[_random.Next(digits.Count)];
            garbled[place] = (byte)('0' + (reply[place] - '0' + _random.Next(1, 10)) % 10);
        }
        else
        {
            garbled[_random.Next(reply.Length)] ^= (byte)(1 << _random.Next(8));
        }

        return garbled;
    }

    private void Flush()
    {
        while (_delay is null && !_awaitsCommand && _outgoing is [var next, ..])
        {
            if (next is { Delay: 0, AwaitsCommand: false })
            {
                _outgoing.RemoveAt(0);
                _plug?.Deliver(next.Bytes);
                continue;
            }

            _outgoing[0] = (next.Bytes, 0, false);
            _awaitsCommand = next.AwaitsCommand;
            _delay = _bench.After(next.Delay, () =>
            {
                _delay = null;
                Flush();
            });
        }
    }
}
