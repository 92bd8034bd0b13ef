using LensScanner.Devices.Rigs;
using Serilog;

namespace LensScanner.Devices.Wire;

/// <summary>What a controller needs from its surroundings.</summary>
/// <param name="Kind">What to call the controller in a sentence, such as "GRBL controller".</param>
internal sealed record LinkContext(string Kind, IPort Port, DeviceSettings Settings, TimeProvider Time, ILogger Log)
{
    public LinkPolicies Policies { get; } = new(Settings, Time, Log);

    public TimeSpan Timeout => TimeSpan.FromSeconds(Settings.Timeout);

    /// <summary>The start of a sentence about the controller.</summary>
    public string Subject => $"The {Kind} on {Port.Name}";

    public RigFaultException LinkLost() => new($"{Subject} is disconnected; check its cable and power.") { IsRecoverable = true };
}
