using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>Where the beam was put and where it came back, in mm. An uncertainty left null was not stated, and results say so.</summary>
/// <param name="H">The beam's offset, on the stage's scale.</param>
/// <param name="B">The spot on the (near) screen, on the detector's scale.</param>
public sealed record Readings(double[] H, double[] B)
{
    /// <summary>The spot on a second screen, in the form that <see cref="SecondIsStep"/> says.</summary>
    public double[]? Second { get; init; }

    /// <summary>
    /// True where <see cref="Second"/> is how much farther out the far spot lies (the b2 of Więcek et al.), and false where
    /// it is the far spot's own position.
    /// </summary>
    public bool SecondIsStep { get; init; }

    public Series? UH { get; init; }

    /// <summary>If null, it is estimated from the scatter.</summary>
    public Series? UB { get; init; }

    /// <summary>If null, it is <see cref="UB"/>.</summary>
    public Series? USecond { get; init; }

    /// <summary>The random error of the returning beam's direction, in rad.</summary>
    public Series? UAngle { get; init; }

    /// <summary>What messages call a point, by its index.</summary>
    public Func<int, string> PlaceOf { get; init; } = point => Invariant($"point {point + 1}");

    public int Count => H.Length;

    internal Readings Select(IReadOnlyList<int> points) => this with
    {
        H = [.. points.Select(point => H[point])],
        B = [.. points.Select(point => B[point])],
        Second = Second is null ? null : [.. points.Select(point => Second[point])],
        UH = UH?.Select(points),
        UB = UB?.Select(points),
        USecond = USecond?.Select(points),
        UAngle = UAngle?.Select(points),
        PlaceOf = point => PlaceOf(points[point]),
    };
}
