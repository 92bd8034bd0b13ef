namespace LensScanner.Metrology.Reflection;

public enum SurfaceModel
{
    Sphere,
    Parabola,
    Conic,

    /// <summary>A conic with even powers of h added.</summary>
    Asphere,
}

public enum SurfaceMethod
{
    /// <summary>Weighted total least squares on the geometry itself.</summary>
    Exact,

    /// <summary>The first method of Więcek et al. (2024): a straight line in changed variables.</summary>
    Linearised,

    /// <summary>Their second method: a radius from each point, and the weighted mean of those.</summary>
    PerPoint,
}

public sealed record SurfaceOptions
{
    public SurfaceModel Model { get; init; }

    public SurfaceMethod Method { get; init; }

    /// <summary>How many of an asphere's A4, A6, … to fit: from 1 to 5, default 3.</summary>
    public int Coefficients { get; init; } = 3;

    /// <summary>Holds the conic constant of a conic or asphere, as at its design value.</summary>
    public double? Conic { get; init; }

    /// <summary>The indexes of points to leave out. The result lists them.</summary>
    public IReadOnlyList<int> Exclude { get; init; } = [];

    /// <summary>Leaves out the worst outlier and fits again, until none is left or a tenth of the points has gone.</summary>
    public bool DropOutliers { get; init; }

    /// <summary>An asphere's A4, A6, …, where they are held at a design's values and not fitted.</summary>
    internal IReadOnlyList<double>? HeldCoefficients { get; init; }
}

/// <summary>The words for the choices, in commands, JSON and the store.</summary>
internal static class SurfaceNames
{
    public static Dictionary<string, SurfaceModel> Models { get; } = new()
    {
        ["sphere"] = SurfaceModel.Sphere,
        ["parabola"] = SurfaceModel.Parabola,
        ["conic"] = SurfaceModel.Conic,
        ["asphere"] = SurfaceModel.Asphere,
    };

    public static Dictionary<string, SurfaceMethod> Methods { get; } = new()
    {
        ["exact"] = SurfaceMethod.Exact,
        ["linearised"] = SurfaceMethod.Linearised,
        ["per-point"] = SurfaceMethod.PerPoint,
    };

    public static string Name(this SurfaceModel model) => Models.First(pair => pair.Value == model).Key;

    public static string Name(this SurfaceMethod method) => Methods.First(pair => pair.Value == method).Key;
}
