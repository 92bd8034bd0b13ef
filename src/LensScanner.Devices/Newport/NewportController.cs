using System.Collections.Concurrent;
using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Newport;

/// <summary>Newport's two-letter protocol, as the SMC100 and the CONEX family speak it: <c>1TP</c> is answered by <c>1TP12.5</c>.</summary>
internal sealed class NewportController(LinkContext context) : Controller<string>(context)
{
    /// <summary>For each address, when it was last sent a command that has no reply, and how long it is then left alone.</summary>
    private readonly ConcurrentDictionary<int, (long Sent, TimeSpan Gap)> _lastOrders = [];

    /// <returns>What follows the echoed address and letters.</returns>
    public async Task<string> QueryAsync(Conversation<string> talk, int address, string query)
    {
        var echo = Invariant($"{address}{query[..2]}");
        await SendAsync(talk, address, query);
        return (await talk.ReceiveAsync(line => line.StartsWith(echo, StringComparison.Ordinal)))[echo.Length..].Trim();
    }

    /// <summary>Sends a command that has no reply. Whatever is sent to that address next waits until the gap has passed.</summary>
    public async Task OrderAsync(Conversation<string> talk, int address, string command, TimeSpan gap)
    {
        await SendAsync(talk, address, command);
        _lastOrders[address] = (Context.Time.GetTimestamp(), gap);
    }

    public async Task<DeviceIdentity> IdentifyAsync(int address, CancellationToken cancellation)
    {
        await ConnectAsync(cancellation);
        return new(WireText.Printable(await AskTwiceAsync(talk => QueryAsync(talk, address, "VE"), cancellation)));
    }

    protected override IFramer<string> NewFramer() => new LineFramer();

    protected override Task GetInStepAsync(Conversation<string> talk) => QueryAsync(talk, Context.Settings.Address ?? 1, "VE");

    private async Task SendAsync(Conversation<string> talk, int address, string command)
    {
        while (_lastOrders.TryGetValue(address, out var last) && last.Gap - Context.Time.GetElapsedTime(last.Sent) is { Ticks: > 0 } left)
        {
            await talk.PauseAsync(left);
        }

        await talk.SendAsync(Invariant($"{address}{command}\r\n"));
    }
}
