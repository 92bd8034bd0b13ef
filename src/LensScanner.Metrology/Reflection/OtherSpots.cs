using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>A lens's second reflection at each point, in mm. It is NaN where it was not measured.</summary>
internal sealed record OtherSpots(double[] B)
{
    /// <summary>If null, it is that of the first reflection.</summary>
    public Series? U { get; init; }

    /// <summary>On the far screen. It is used only if this reflection turns out to be the front's.</summary>
    public double[]? Second { get; init; }

    public Series? USecond { get; init; }

    public SpotDetails Details { get; init; } = new();

    /// <summary>Whether a user says that it is the back's. Only the curves' shapes can then say otherwise.</summary>
    public bool IsStatedBack { get; init; }

    public int Count => B.Count(spot => !double.IsNaN(spot));

    public OtherSpots Select(IReadOnlyList<int> points) => this with
    {
        B = SpotDetails.Pick(B, points)!,
        U = U?.Select(points),
        Second = SpotDetails.Pick(Second, points),
        USecond = USecond?.Select(points),
        Details = Details.Select(points),
    };
}

/// <summary>What else was seen of one reflection on the near screen. A list is null if it was not recorded, and NaN where a point lacks it.</summary>
internal sealed record SpotDetails
{
    /// <summary>The spot's position across the scan.</summary>
    public double[]? Across { get; init; }

    /// <summary>Its total light, in a unit that the two spots of a point share.</summary>
    public double[]? Light { get; init; }

    /// <summary>Where the carriage stood.</summary>
    public double[]? Carriage { get; init; }

    public static double[]? Pick(double[]? values, IReadOnlyList<int> points) => values is null ? null : [.. points.Select(point => values[point])];

    public SpotDetails Select(IReadOnlyList<int> points) =>
        new() { Across = Pick(Across, points), Light = Pick(Light, points), Carriage = Pick(Carriage, points) };
}
