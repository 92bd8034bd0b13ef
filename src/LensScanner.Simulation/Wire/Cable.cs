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

    private readonly VirtualBench bench;
    private readonly Twin twin;
    private readonly Role[] roles;
    private readonly Random random;

    /// <summary>Bytes on their way. A serial line never reorders, so one late reply holds up all behind it.</summary>
    private readonly List<(byte[] Bytes, double Delay, bool AwaitsCommand)> outgoing = [];
    private IDisposable? delay;
    private IDisposable? replugging;
    private IDisposable? rebooting;
    private bool isDown;
    private bool awaitsCommand;
    private IPlug? plug;

    public Cable(VirtualBench bench, Twin twin, Role[] roles)
    {
        (this.bench, this.twin, this.roles, random) = (bench, twin, roles, Noise.From(bench.Seed, WireStream + (int)roles[0]));
        twin.Sent += Carry;
    }

    /// <summary>Raised under the bench's lock, as is <see cref="Replugged"/>.</summary>
    public event Action? Unplugged;

    public event Action? Replugged;

    /// <summary>Connects a host in place of any other.</summary>
    /// <returns>False while the cable is out.</returns>
    public bool TryPlug(IPlug host)
    {
        lock (bench.Sync)
        {
            if (replugging is null)
            {
                Detach()?.Pull();
                plug = host;
            }

            return plug == host;
        }
    }

    public void Receive(IPlug host, ReadOnlySpan<byte> bytes)
    {
        lock (bench.Sync)
        {
            if (plug == host && awaitsCommand)
            {
                awaitsCommand = false;
                Flush();
            }

            for (var i = 0; i < bytes.Length && plug == host && !isDown; i++)
            {
                twin.Receive(bytes[i]);
            }
        }
    }

    public void Dispose()
    {
        lock (bench.Sync)
        {
            replugging?.Dispose();
            rebooting?.Dispose();
            Detach()?.Pull();
        }
    }

    private IPlug? Detach()
    {
        var host = plug;
        delay?.Dispose();
        outgoing.Clear();
        (plug, delay, awaitsCommand) = (null, null, false);
        return host;
    }

    private Fault? Strike(FaultKind kind) => bench.Faults.Strike(kind, roles);

    private void Carry(byte[] reply)
    {
        if (plug is null || isDown || Strike(FaultKind.LostReply) is not null)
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

        reply = Strike(FaultKind.DecimalComma) is null ? reply : twin.Respell(reply, ".", ",");
        reply = Strike(FaultKind.UnicodeMinus) is null ? reply : twin.Respell(reply, "-", "−");
        reply = Strike(FaultKind.GarbledReply) is null ? reply : Garbled(reply);
        var late = Strike(FaultKind.LateReply);
        var cut = Strike(FaultKind.SplitReply) is null ? reply.Length : random.Next(1, reply.Length);
        outgoing.Add((reply[..cut], late?.Duration ?? 0, late is not null));
        if (cut < reply.Length)
        {
            outgoing.Add((reply[cut..], SplitGap, false));
        }

        Flush();
    }

    /// <summary>The twin is in the middle of a command, so it is cut off now and restarted a moment later.</summary>
    private void Reboot()
    {
        isDown = true;
        rebooting = bench.After(0, () =>
        {
            isDown = false;
            twin.Reboot();
        });
    }

    private void Unplug(Fault fault)
    {
        var host = Detach();
        Unplugged?.Invoke();
        replugging = bench.After(fault.Duration, () =>
        {
            replugging = null;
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
        if (twin is TextTwin && digits.Count > 0 && random.Next(4) > 0)
        {
            var place = digits[random.Next(digits.Count)];
            garbled[place] = (byte)('0' + (reply[place] - '0' + random.Next(1, 10)) % 10);
        }
        else
        {
            garbled[random.Next(reply.Length)] ^= (byte)(1 << random.Next(8));
        }

        return garbled;
    }

    private void Flush()
    {
        while (delay is null && !awaitsCommand && outgoing is [var next, ..])
        {
            if (next is { Delay: 0, AwaitsCommand: false })
            {
                outgoing.RemoveAt(0);
                plug?.Deliver(next.Bytes);
                continue;
            }

            outgoing[0] = (next.Bytes, 0, false);
            awaitsCommand = next.AwaitsCommand;
            delay = bench.After(next.Delay, () =>
            {
                delay = null;
                Flush();
            });
        }
    }
}
