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

    /// <summary>Whether <see cref="B"/> holds no spots, but the angle of the surface's normal in µrad. See <see cref="SlopeProfile"/>.</summary>
    internal bool AreSlopes { get; init; }

    /// <summary>What else was seen of the spot <see cref="B"/>.</summary>
    internal SpotDetails Details { get; init; } = new();

    /// <summary>The lens's second reflection. With it, <see cref="B"/> is NaN wherever only that one was measured.</summary>
    internal OtherSpots? Other { get; init; }

    /// <summary>Whether some spots hold the light of a second reflection that could not be separated.</summary>
    internal bool IsBlended { get; init; }

    /// <summary>The same readings, with the two reflections taken the other way round.</summary>
    internal Readings Swapped()
    {
        var other = Other ?? throw new InvalidOperationException("There is only one reflection.");
        var hasSecond = other.Second is not null && other.B.Zip(other.Second).All(spots => double.IsNaN(spots.First) || !double.IsNaN(spots.Second));
        return this with
        {
            B = other.B,
            UB = other.U ?? UB,
            Second = hasSecond ? other.Second : null,
            USecond = hasSecond ? other.USecond : null,
            Details = other.Details,
            Other = new OtherSpots(B) { U = UB, Second = Second, USecond = USecond, Details = Details },
        };
    }

    /// <summary>The points at which <see cref="B"/> was measured.</summary>
    internal List<int> Measured() => [.. Enumerable.Range(0, Count).Where(point => Other is null || !double.IsNaN(B[point]))];

    internal Readings Select(IReadOnlyList<int> points) => this with
    {
        Details = Details.Select(points),
        Other = Other?.Select(points),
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
