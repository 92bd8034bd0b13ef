namespace LensScanner.Metrology.Calibration;

/// <summary>The largest problems that are taken on. Each is checked before any work is done.</summary>
internal static class CalibrationLimits
{
    /// <summary>Inputs of one characteristic.</summary>
    public const int Inputs = 8;

    /// <summary>Signals of one calibration.</summary>
    public const int Signals = 32;

    public const int Degree = 12;
    public const int Terms = 300;

    /// <summary>Rows that are fitted or evaluated at once.</summary>
    public const int Points = 100_000;

    /// <summary>Points that adjust one unit.</summary>
    public const int AdjustmentPoints = 2000;

    /// <summary>Characteristics in one assembly.</summary>
    public const int Characteristics = 16;

    /// <summary>Squares and powers of larger numbers overflow.</summary>
    public const double Magnitude = 1e20;
}
