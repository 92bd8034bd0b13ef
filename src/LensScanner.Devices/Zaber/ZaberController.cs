using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Zaber;

/// <summary>A daisy chain of Zaber devices. Every command carries an id and a checksum, so a late reply is known for what it is.</summary>
internal sealed class ZaberController(LinkContext context) : Controller<string>(context)
{
    private int _commands;

    public async Task<ZaberReply> ExchangeAsync(Conversation<string> talk, int device, int axis, string words)
    {
        var id = await SendAsync(talk, device, axis, words);
        return ZaberReply.Parse(await talk.ReceiveAsync(line =>
            line.StartsWith('@') && ZaberReply.Parse(line) is var reply && (reply.Device, reply.Axis, reply.Id) == (device, axis, id)));
    }

    /// <returns>The command's id.</returns>
    public async Task<int> SendAsync(Conversation<string> talk, int device, int axis, string words)
    {
        var id = (int)((uint)Interlocked.Increment(ref _commands) % 100);
        var body = Invariant($"{device} {axis} {id} {words}");
        await talk.SendAsync($"/{body}:{ZaberReply.Checksum(body)}\n");
        return id;
    }

    protected override IFramer<string> NewFramer() => new LineFramer();

    protected override Task GreetAsync(Conversation<string> talk) => ExchangeAsync(talk, Context.Settings.Address ?? 1, 0, "get version");

    protected override Task GetInStepAsync(Conversation<string> talk) => Task.CompletedTask;
}
