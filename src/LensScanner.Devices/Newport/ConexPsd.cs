using LensScanner.Devices.Detectors;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Newport;

/// <summary>Newport's CONEX-PSD.</summary>
internal sealed class ConexPsd(NewportController controller, int address) : IPsd
{
    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        var identity = await controller.IdentifyAsync(address, cancellation);
        return identity.Description.Contains("CONEX-CC", StringComparison.Ordinal)
            || identity.Description.Contains("SMC", StringComparison.Ordinal)
            ? throw new RigFaultException($"{controller.Context.Subject} is a motor controller ({identity.Description}); check the port.")
            : identity;
    }

    public Task<PsdSample> SampleAsync(CancellationToken cancellation) =>
        controller.AskAsync(async talk => Parse(await controller.QueryAsync(talk, address, "GP")), cancellation);

    /// <summary>x and y in mm and the light level in percent: <c>3.125,-2.962,52</c>.</summary>
    public static PsdSample Parse(string reply) =>
        reply.Split(',') is [var x, var y, var percent] && WireText.Number(percent, reply) / 100 is >= 0 and var level
            ? new(WireText.Number(x, reply), WireText.Number(y, reply), level)
            : throw WireText.Unreadable(reply);
}
