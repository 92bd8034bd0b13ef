using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Simulation.Twins;

internal enum GrblFlavour
{
    Grbl,
    GrblHal,
    FluidNc,

    /// <summary>Before 3.9.6, which leaves the steps per mm out of <c>$$</c>.</summary>
    OldFluidNc,
}

/// <summary>The ways in which simulated controllers of one make can differ.</summary>
internal sealed record ControllerTruth
{
    /// <summary>What a GRBL controller runs.</summary>
    public GrblFlavour Firmware { get; init; }

    /// <summary>How long a GRBL controller takes to start, at first and after each restart. FluidNC may take 40 s to join Wi-Fi.</summary>
    [Between(0, 600)]
    public double BootTime { get; init; }

    /// <summary>Of a GRBL controller's axes.</summary>
    [Between(1, 1e6)]
    public double StepsPerMm { get; init; } = 1000;

    /// <summary>How long a Newport controller ignores what it is sent after a command that has no reply.</summary>
    [Between(0, 10)]
    public double DeafTime { get; init; }

    /// <summary>Whether another program has left the Newport controllers in their configuration state.</summary>
    public bool InConfiguration { get; init; }
}
