using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Newport;

/// <summary>Newport's two-letter protocol, as the SMC100 and the CONEX family speak it: <c>1TP</c> is answered by <c>1TP12.5</c>.</summary>
internal sealed class NewportController(LinkContext context) : Controller<string>(context)
{
    /// <returns>What follows the echoed address and letters.</returns>
    public static async Task<string> QueryAsync(Conversation<string> talk, int address, string query)
    {
        var echo = Invariant($"{address}{query[..2]}");
        await SendAsync(talk, address, query);
        return (await talk.ReceiveAsync(line => line.StartsWith(echo, StringComparison.Ordinal)))[echo.Length..].Trim();
    }

    public static Task SendAsync(Conversation<string> talk, int address, string command) =>
        talk.SendAsync(Invariant($"{address}{command}\r\n"));

    public async Task<DeviceIdentity> IdentifyAsync(int address, CancellationToken cancellation)
    {
        await ConnectAsync(cancellation);
        return new(WireText.Printable(await AskTwiceAsync(talk => QueryAsync(talk, address, "VE"), cancellation)));
    }

    protected override IFramer<string> NewFramer() => new LineFramer();

    protected override Task GetInStepAsync(Conversation<string> talk) => QueryAsync(talk, Context.Settings.Address ?? 1, "VE");
}
