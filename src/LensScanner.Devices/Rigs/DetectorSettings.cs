namespace LensScanner.Devices.Rigs;

internal sealed record DetectorSettings
{
    public required string Driver { get; init; }

    public required string Port { get; init; }

    /// <summary>Random uncertainty of one reading.</summary>
    public double? U { get; init; }

    /// <summary>Relative uncertainty of the detector's scale, the same at every point.</summary>
    public double? UScale { get; init; }
}
