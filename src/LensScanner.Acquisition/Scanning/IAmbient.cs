namespace LensScanner.Acquisition.Scanning;

/// <summary>The conditions around the bench. Both members answer at once from what was last polled, and never wait on a sensor.</summary>
internal interface IAmbient
{
    /// <summary>The good, fresh readings, each named with its unit, as in "temperature [°C]". They are stored with each point.</summary>
    IReadOnlyDictionary<string, double> Readings { get; }

    /// <summary>Why a scan should wait, as in "the temperature is 26.1 °C, outside 18 to 24 °C"; or null.</summary>
    string? Objection { get; }
}
