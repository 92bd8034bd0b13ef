namespace LensScanner.Devices.Sensors;

internal enum ReadingStatus
{
    Good,

    /// <summary>Too old to stand for the present, or not yet taken.</summary>
    Stale,

    BadChecksum,
    OutOfRange,

    /// <summary>The sensor does not answer, and is being retried.</summary>
    NoAnswer,
}

/// <summary>The latest of one quantity. Nothing may be computed from one that is not good.</summary>
/// <param name="Value">NaN where there is none.</param>
/// <param name="Time">When it was taken; null before the first.</param>
/// <param name="Problem">What is wrong, as in "dP failed its checksum"; null if it is good.</param>
internal sealed record SensorReading(
    SensorSettings Sensor, ReadingSettings Settings, double Value, DateTimeOffset? Time, ReadingStatus Status, string? Problem = null)
{
    /// <summary>For a sensor that is read at moments: how much the value changed in the 2 ms before.</summary>
    public double Change { get; init; }

    public string Name => Settings.Name;

    public string Unit => Settings.ValueUnit;

    public string Label => $"{Name} [{Unit}]";

    public bool IsGood => Status == ReadingStatus.Good;

    public double StandardUncertainty => double.Hypot(Settings.U, Settings.UScale * Value);

    public bool IsOutOfBand => Settings.Band is [var low, var high] && (Value < low || Value > high);
}
