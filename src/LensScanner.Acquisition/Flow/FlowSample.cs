using LensScanner.Devices.Sensors;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Flow;

internal enum FlowState
{
    Good,

    /// <summary>An input is outside the range in which the model was calibrated. The error may exceed U.</summary>
    Extrapolated,

    /// <summary>The signal is within the cutoff, and the flow is taken as zero.</summary>
    BelowCutoff,

    /// <summary>No flow could be computed.</summary>
    Missing,

    /// <summary>The signal changes faster than its sensor can follow, so the mean is too high. The error may exceed U.</summary>
    Pulsating,
}

/// <param name="Rate">In m³/s at the duct's own conditions. Null if the state is <see cref="FlowState.Missing"/>.</param>
/// <param name="Problem">Why it is missing, extrapolated or pulsating.</param>
internal sealed record FlowValue(FlowState State, Quantity? Rate, string? Problem = null)
{
    /// <summary>For a mean over an interval: the part of its standard uncertainty that comes of reading the flow only at moments.</summary>
    public double SamplingU { get; init; }
}

/// <summary>One reading as it is kept.</summary>
/// <param name="Label">Its name and unit, as in "dP [Pa]".</param>
/// <param name="Value">Null where there was none.</param>
internal sealed record StoredReading(string Label, double? Value, ReadingStatus Status);

/// <summary>The mean flow since the last sample, the totals up to now, and the latest readings.</summary>
internal sealed record FlowSample(DateTimeOffset Time, FlowValue Flow, FlowTotals Totals, IReadOnlyList<StoredReading> Readings);

/// <summary>The volume that was seen to pass. What passed during a gap is not in it, and is not guessed.</summary>
/// <param name="Volume">In m³. The sensors' errors in successive samples are taken as fully correlated, as a calibration's are.</param>
/// <param name="GapSeconds">How long there was no flow to integrate, while recording or between recordings.</param>
/// <param name="ExtrapolatedSeconds">How much of the integrated time had an extrapolated flow.</param>
internal sealed record FlowTotals(DateTimeOffset Since, Quantity Volume, double GapSeconds, double ExtrapolatedSeconds)
{
    /// <summary>How much of the integrated time had a flow that pulsated faster than its sensor can follow.</summary>
    public double PulsatingSeconds { get; init; }

    /// <summary>The part of the volume's standard uncertainty that comes of reading the flow only at moments.</summary>
    public double SamplingU { get; init; }

    public static FlowTotals From(DateTimeOffset since) => new(since, new Quantity(0, 0, 2, "m³"), 0, 0);

    public FlowTotals WithGap(double seconds) => this with { GapSeconds = GapSeconds + seconds };

    /// <param name="mean">The mean flow over these seconds.</param>
    public FlowTotals With(FlowValue mean, double seconds)
    {
        if (mean.Rate is not { } rate)
        {
            return WithGap(seconds);
        }

        var volume = SplitQuantity.Of(Volume, SamplingU).Plus(SplitQuantity.Of(rate, mean.SamplingU), seconds);
        return this with
        {
            Volume = volume.Joined(Volume.Unit),
            SamplingU = volume.Sampling,
            ExtrapolatedSeconds = ExtrapolatedSeconds + (mean.State == FlowState.Extrapolated ? seconds : 0),
            PulsatingSeconds = PulsatingSeconds + (mean.State == FlowState.Pulsating ? seconds : 0),
        };
    }
}
