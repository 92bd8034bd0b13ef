namespace LensScanner.Acquisition.Scanning;

/// <summary>A spot on one screen, in mm.</summary>
/// <param name="B">The carriage's position plus the mean reading.</param>
/// <param name="U">Null where the rig file states no uncertainty for the detector.</param>
internal readonly record struct SpotPosition(double B, double? U);

/// <summary>One point of a scan, as the fit takes it. Lengths are mm.</summary>
/// <param name="Index">Its place in the scan's order, from 0. A run holds each index once.</param>
/// <param name="H">Where the stage said it was.</param>
/// <param name="Across">The near spot's position across the scan.</param>
/// <param name="Shift">How far the screen axis said it moved between the two spots.</param>
internal readonly record struct ScanPoint(int Index, DateTimeOffset Time, double H, SpotPosition Near, SpotPosition? Far, double Across, double? Shift);

/// <summary>What the devices said for one spot. It is stored as JSON, so its names are part of the store's format.</summary>
internal sealed record RawSpot(double? Carriage, double[] X, double[] Y, double[] Level);

/// <summary>All that lies behind a point.</summary>
internal sealed record RawPoint(RawSpot Near, RawSpot? Far, IReadOnlyDictionary<string, double>? Ambient);
