using System.Text;
using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Thorlabs;

/// <summary>A Thorlabs K-Cube.</summary>
internal sealed class AptController(LinkContext context) : Controller<AptMessage>(context)
{
    /// <summary>What Thorlabs asks to be left either side of purging a newly opened port.</summary>
    private static readonly TimeSpan Dwell = TimeSpan.FromMilliseconds(100);

    /// <param name="models">How the names of the models that will do begin.</param>
    public async Task<DeviceIdentity> IdentifyAsync(string[] models, CancellationToken cancellation)
    {
        await ConnectAsync(cancellation);
        var description = await AskTwiceAsync(async talk => Describe(await InfoAsync(talk)), cancellation);
        return models.Any(model => description.StartsWith(model, StringComparison.Ordinal))
            ? new($"Thorlabs {description}")
            : throw new RigFaultException($"{Context.Subject} is a different device ({description}); check the port.");
    }

    public static string Describe(AptMessage info) =>
        Invariant($"{Text(info.Field(4, 8))}, serial number {info.Int32At(0)} ({Text(info.Field(18, 48))})");

    protected override IFramer<AptMessage> NewFramer() => new AptFramer();

    protected override async Task GreetAsync(Conversation<AptMessage> talk)
    {
        await talk.PauseAsync(Dwell);

        // Another program may have left it streaming its status, and a streamed one could pass for an answer.
        await talk.SendAsync([.. AptMessage.Short(AptId.NoFlashProgramming), .. AptMessage.Short(AptId.StopUpdates)]);
        await InfoAsync(talk);
    }

    protected override Task GetInStepAsync(Conversation<AptMessage> talk) => InfoAsync(talk);

    protected override void Observe(AptMessage message)
    {
        if (message.Id is AptId.Fault or AptId.RichFault)
        {
            Context.Log.Warning(
                "{Controller} reports a fault: {Text}", Context.Subject, Text(message.Data.AsSpan(Math.Min(4, message.Data.Length))));
        }
    }

    private static async Task<AptMessage> InfoAsync(Conversation<AptMessage> talk)
    {
        await talk.SendAsync(AptMessage.Short(AptId.RequestInfo));
        return await talk.ReceiveAsync(message => message.Id == AptId.Info);
    }

    private static string Text(ReadOnlySpan<byte> field) => WireText.Printable(Encoding.ASCII.GetString(field).Split('\0')[0].Trim());
}
