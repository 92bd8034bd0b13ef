using System.ComponentModel;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Contracts;

internal sealed record CameraCalibrationRequest : IRequest
{
    public const double LargestPitch = 1000;

    [Description("The dot spacing in mm, as measured on the print. Default: 10.")]
    public double? Pitch { get; init; }

    [Description("Of the picture, in pixels. Default: that of the present calibration, or 1280, or what an HTTP camera sends.")]
    public int? Width { get; init; }

    public int? Height { get; init; }
}

[Description("A camera's map from pixels to mm.")]
internal sealed record CameraCalibrationSummary(
    bool Simulated,
    int Width,
    int Height,
    double Pitch,
    int Dots,
    [property: Description("The standard deviation of a dot about the map, in mm.")] double Residual,
    ScreenArea Covered);

[Description("How a new calibration of the camera differs from the last.")]
internal sealed record CameraChange(
    [property: Description("The farthest that a pixel's place on the screen has moved, in mm.")] double LargestShift,
    [property: Description("The relative change of the scale along the scan.")] double Scale);

[Description("A new calibration of the camera. Scans use it from now on, and the rig's own calibration no longer applies.")]
internal sealed record CameraChangeAnswer(
    CameraCalibrationSummary Calibration,
    string? File,
    [property: Description("Where the calibration that it replaced is kept.")] string? Previous,
    CameraChange? Change,
    IReadOnlyList<Warning> Warnings);
