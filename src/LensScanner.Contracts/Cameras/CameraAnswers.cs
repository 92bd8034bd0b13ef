using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Contracts;

/// <summary>The answer of <c>spot</c>, in pixels.</summary>
internal sealed record SpotAnswer(
    QuantityAnswer X, QuantityAnswer Y, double DiameterX, double DiameterY, double Level, ScreenPosition? Screen, IReadOnlyList<Warning> Warnings)
{
    /// <summary>Every spot in the picture, the most light first. The keys above are those of the one with the highest peak.</summary>
    public IReadOnlyList<ListedSpot> Spots { get; init; } = [];
}

/// <param name="Light">The sum of its counts above the background.</param>
/// <param name="Overlapped">Whether another spot's light lies on it, and was allowed for.</param>
internal sealed record ListedSpot(
    QuantityAnswer X, QuantityAnswer Y, double DiameterX, double DiameterY, double Level, double Light, bool Overlapped, ScreenPosition? Screen, IReadOnlyList<Warning> Warnings);

/// <summary>In mm.</summary>
internal sealed record ScreenPosition(QuantityAnswer X, QuantityAnswer Y);

/// <summary>The answer of <c>camera calibrate</c>: the keys of the file that it wrote, and where that is.</summary>
internal sealed record CameraCalibrationAnswer(
    string Format,
    int Version,
    bool Simulated,
    int Width,
    int Height,
    double Pitch,
    int Dots,
    double Residual,
    double LargestResidual,
    ScreenArea Covered,
    Dictionary<string, double> Coefficients,
    string File,
    IReadOnlyList<Warning> Warnings);

/// <summary>The answer of <c>camera target</c>.</summary>
internal sealed record CameraTargetAnswer(string File, double Pitch, int Columns, int Rows);
