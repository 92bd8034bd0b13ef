using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>What told the front's reflection from the back's.</summary>
internal enum FaceGround
{
    /// <summary>Nothing did, so there are two readings.</summary>
    Open,

    /// <summary>Only one way round do the two curves fit a lens.</summary>
    Shapes,

    /// <summary>Both give the same radius.</summary>
    Alike,

    /// <summary>One is a flat's, which the back's is only by a rare chance.</summary>
    Plano,

    /// <summary>On bare glass the back's is a little fainter.</summary>
    Light,

    /// <summary>A nominal radius or power.</summary>
    Nominal,

    /// <summary>The table's headings, which nothing contradicts.</summary>
    Stated,

    /// <summary>A scan of the lens turned round.</summary>
    OtherSide,
}

/// <summary>Which of a lens's two reflections is the front's.</summary>
/// <param name="IsSwapped">Whether it is the one that the readings hold as <see cref="Readings.Other"/>.</param>
internal sealed record FaceChoice(bool IsSwapped, FaceGround Ground)
{
    /// <summary>Whether it rests on one sign alone that some lenses give wrongly: the light, a nominal power, or shapes that differ only a little.</summary>
    public bool IsAssumed { get; init; }

    /// <summary>The result with the reflections taken the other way round. Only for a choice that is open or assumed.</summary>
    public OtherReading? OtherReading { get; init; }
}

/// <param name="Power">Null without a thickness and an index.</param>
internal sealed record OtherReading(Quantity Curvature, Quantity? BackCurvature, Quantity? Power)
{
    public Quantity Radius => SurfaceResult.RadiusOf(Curvature);

    public Quantity? BackRadius => BackCurvature is { } curvature ? SurfaceResult.RadiusOf(curvature) : null;
}
