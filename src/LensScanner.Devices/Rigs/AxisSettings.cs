namespace LensScanner.Devices.Rigs;

internal enum StageLoad
{
    Beam,
    Lens,
}

internal sealed record AxisSettings
{
    public required string Driver { get; init; }

    /// <summary>A serial port, <c>tcp://host:port</c> or <c>simulated</c>.</summary>
    public required string Port { get; init; }

    public string? Axis { get; init; }

    /// <summary>The soft limits, on the bench's scale.</summary>
    public required double Min { get; init; }

    public required double Max { get; init; }

    /// <summary>Random uncertainty of one position.</summary>
    public double? U { get; init; }

    /// <summary>Relative uncertainty of the axis's scale, the same at every point.</summary>
    public double? UScale { get; init; }

    /// <summary>bench = offset + sign × controller.</summary>
    public double Offset { get; init; }

    public int Sign { get; init; } = 1;

    public bool Home { get; init; } = true;

    /// <summary>
    /// What the stage moves. Either way its position grows with the beam's offset h from the lens axis. Where it
    /// carries the lens, the detector sees b − h.
    /// </summary>
    public StageLoad Carries { get; init; }
}
