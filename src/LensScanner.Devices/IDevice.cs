namespace LensScanner.Devices;

/// <summary>Something that must be connected before use. Neither connecting nor identifying moves anything.</summary>
internal interface IDevice
{
    /// <summary>Connects, unless already connected, and asks the device what it is.</summary>
    Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation);
}

/// <param name="Description">Model and firmware, in the device's own words.</param>
internal sealed record DeviceIdentity(string Description)
{
    /// <summary>The word by which a simulated device gives itself away in its identify reply.</summary>
    public const string SimulatedMark = "simulated";

    /// <summary>Something about how it is set up that <c>doctor</c> should warn of, as whole sentences; or null.</summary>
    public string? Caution { get; init; }

    public bool IsSimulated => Description.Contains(SimulatedMark, StringComparison.OrdinalIgnoreCase);
}
