using System.ComponentModel;

namespace LensScanner.Contracts;

[Description("The beam's offset h and the spot's place b, in mm. With a second screen, bFar is the place on that.")]
internal sealed record PointAnswer(int Index, double H, double B, double? U, double? BFar, double? UFar, DateTimeOffset Time)
{
    [Description("The lens's other reflection, where it was measured. b is the brighter one, and the fit decides which is the front's.")]
    public double? BOther { get; init; }

    public double? UOther { get; init; }
}

/// <summary>A scan's points, for export. They are read as they are asked for, so any number takes little memory.</summary>
/// <param name="UH">The standard uncertainty of each h.</param>
/// <param name="AmbientNames">Of the readings that any point has.</param>
internal sealed record PointTable(bool IsSimulated, double? UH, bool HasFar, IReadOnlyList<string> AmbientNames, IEnumerable<PointTableRow> Rows);

internal sealed record PointTableRow(PointAnswer Point, IEnumerable<DetectorReading> Readings, IReadOnlyDictionary<string, double>? Ambient)
{
    public SpotFacts Main { get; init; }

    public SpotFacts Other { get; init; }

    /// <summary>Whether the point holds the light of two reflections that could not be separated.</summary>
    public bool IsBlended { get; init; }
}

/// <summary>What the fit uses of a spot beside its b: its place across the scan, its light, and where the carriage stood.</summary>
internal readonly record struct SpotFacts(double? Y, double? Light, double? Carriage);

/// <summary>One reading of a detector, as the device gave it.</summary>
internal sealed record DetectorReading(string Screen, double? Carriage, double X, double Y, double Level);

[Description("What a display draws of a scan. Its size does not grow with the scan's.")]
internal sealed record PlotAnswer(
    ScanAnswer Scan,
    IReadOnlyList<double> H,
    IReadOnlyList<double> B,
    IReadOnlyList<double>? BFar,
    [property: Description("For each screen.")] IReadOnlyList<IReadOnlyList<double>> Residuals,
    FittedCurve Curve,
    Convergence Convergence)
{
    [Description("The back face's reflection, where the lens gave one.")]
    public BackCurve? Back { get; init; }

    public LensSection? Section { get; init; }
}

internal sealed record FittedCurve(IReadOnlyList<double> H, [property: Description("For each screen.")] IReadOnlyList<IReadOnlyList<double>> B);

[Description("R ± U after each point.")]
internal sealed record Convergence(
    IReadOnlyList<int> Points, IReadOnlyList<double> Radius, [property: System.Text.Json.Serialization.JsonPropertyName("U")] IReadOnlyList<double> U);
