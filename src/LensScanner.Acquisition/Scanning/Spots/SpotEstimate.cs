namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>Where a spot is or should be on a screen, in mm.</summary>
/// <param name="Sigma">The standard deviation of its light along the scan. Zero where that has not been measured.</param>
/// <param name="Light">Its total light, in the detector's unit.</param>
internal readonly record struct SpotEstimate(double B, double Sigma, double Light);

/// <summary>A spot that has been read as often as a point needs.</summary>
internal sealed record MeasuredSpot(SpotPosition Position, RawSpot Raw, double Sigma)
{
    public SpotEstimate Estimate => new(Position.B, Sigma, Position.Light ?? 0);
}

/// <summary>The reflections on one screen at one offset.</summary>
/// <param name="Other">Null where there is only one, or the other is out of reach.</param>
internal sealed record MeasuredSpots(MeasuredSpot Main, MeasuredSpot? Other);

/// <summary>What a close look at a patch of light has shown.</summary>
/// <param name="Whole">All the light, taken as one spot.</param>
internal sealed record Inspection(SpotEstimate Whole)
{
    /// <summary>The standard uncertainty of the whole's width. Null if this look did not measure the width.</summary>
    public double? USigma { get; init; }

    /// <summary>Two spots, the lower first, if they explain the light far better than one. They may be too close to measure.</summary>
    public (SpotEstimate Lower, SpotEstimate Upper)? Pair { get; init; }
}
