using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Devices.Rigs;

internal sealed record DetectorSettings : DeviceSettings
{
    /// <summary>Random uncertainty of one reading.</summary>
    [NotNegative]
    public double? U { get; init; }

    /// <summary>Relative uncertainty of the detector's scale, the same at every point.</summary>
    [NotNegative]
    public double? UScale { get; init; }

    /// <summary>The rms error of a reading that changes slowly across the detector.</summary>
    [NotNegative]
    public double? ULinearity { get; init; }

    /// <summary>How far from its centre the whole spot is still on the detector.</summary>
    [Positive]
    public double? HalfWidth { get; init; }

    /// <summary>−1 for a detector whose x runs against the bench's scale.</summary>
    public int Sign { get; init; } = 1;

    /// <summary>True mm for each mm that the detector reports.</summary>
    [Positive]
    public double Gain { get; init; } = 1;

    /// <summary>The light level, as a part of full scale, below which there is no beam.</summary>
    [Between(0, 1)]
    public double MinLevel { get; init; } = 0.05;

    /// <summary>The resistive length L of a PSD that reports voltages.</summary>
    [Positive]
    public double Length { get; init; } = 10;

    /// <summary>The voltage at which an analog PSD's amplifiers saturate.</summary>
    [Between(0.1, 4.096)]
    public double FullScale { get; init; } = 3.2;

    /// <summary>What each of an analog PSD's four amplifiers gives in the dark, in volts.</summary>
    public IReadOnlyList<double>? DarkVolts { get; init; }

    /// <summary>A V4L2 camera's pixel format: Y12, Y10, Y16, GREY, YUYV, UYVY, NV12, YU12 or MJPEG. The default is the first of these that it offers.</summary>
    public string? Format { get; init; }

    /// <summary>How many bits a camera's Y16 pictures hold. The default is to tell from the pictures.</summary>
    [Between(8, 16)]
    public int? Bits { get; init; }

    /// <summary>A camera's exposure. The default is to choose it for each spot.</summary>
    [Between(1e-5, 10)]
    public double? Exposure { get; init; }

    /// <summary>The longest that a picture from an HTTP camera takes from its exposure to this computer. The default is 0.5.</summary>
    [Between(0, 60)]
    public double? Latency { get; init; }

    /// <summary>The file that maps a camera's pixels to mm.</summary>
    public string? Calibration { get; init; }

    /// <summary>The SHA-256 of that file, which LensScanner fills in and stores with each run. Leave it out.</summary>
    public string? CalibrationDigest { get; init; }
}
