using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Devices.Rigs;

internal enum SeatKind
{
    /// <summary>The scanned face rests on a ring, and the beam comes through the ring.</summary>
    Ring,

    /// <summary>The back rests on a flat.</summary>
    Flat,
}

internal sealed record SeatSettings
{
    /// <summary>What the lens rests on: its scanned face on a ring, or its back on a flat.</summary>
    public required SeatKind On { get; init; }

    /// <summary>Of the ring's line of contact.</summary>
    [Positive]
    public double? Radius { get; init; }

    [NotNegative]
    public double? URadius { get; init; }

    /// <summary>How well a lens comes to rest in the same place along the beam.</summary>
    [NotNegative]
    public double? U { get; init; }
}
