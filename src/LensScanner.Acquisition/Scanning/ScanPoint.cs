namespace LensScanner.Acquisition.Scanning;

/// <summary>A spot on one screen, in mm.</summary>
/// <param name="B">The carriage's position plus the mean reading.</param>
/// <param name="U">Null where the rig file states no uncertainty for the detector.</param>
internal readonly record struct SpotPosition(double B, double? U)
{
    /// <summary>Where the carriage stood. Null on a rig without one.</summary>
    public double? Carriage { get; init; }

    /// <summary>This spot's position across the scan. Kept for the near screen only.</summary>
    public double? Across { get; init; }

    /// <summary>Its total light, in a unit that the two spots of one point share. Kept for the near screen only.</summary>
    public double? Light { get; init; }
}

/// <summary>One point of a scan, as the fit takes it. Lengths are mm.</summary>
/// <param name="Index">Its place in the scan's order, from 0. A run holds each index once.</param>
/// <param name="H">Where the stage said it was.</param>
/// <param name="Near">The brighter reflection, on the near screen. Whether it is the front face's is for the fit to decide.</param>
/// <param name="Far">The same reflection on the far screen.</param>
/// <param name="Across">The near spot's position across the scan.</param>
/// <param name="Shift">How far the screen axis said it moved between the two spots.</param>
internal readonly record struct ScanPoint(int Index, DateTimeOffset Time, double H, SpotPosition Near, SpotPosition? Far, double Across, double? Shift)
{
    /// <summary>The lens's other reflection, on the near screen. Null where there is none, or it is out of reach.</summary>
    public SpotPosition? Other { get; init; }

    public SpotPosition? OtherFar { get; init; }

    /// <summary>Whether <see cref="Near"/> holds light of a second reflection that could not be separated from it.</summary>
    public bool IsBlended { get; init; }
}

/// <summary>What the devices said for one spot. It is stored as JSON, so its names are part of the store's format.</summary>
internal sealed record RawSpot(double? Carriage, double[] X, double[] Y, double[] Level);

/// <summary>All that lies behind a point.</summary>
internal sealed record RawPoint(RawSpot Near, RawSpot? Far, IReadOnlyDictionary<string, double>? Ambient)
{
    public RawSpot? Other { get; init; }

    public RawSpot? OtherFar { get; init; }
}
