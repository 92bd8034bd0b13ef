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
}

/// <param name="Rate">In m³/s at the duct's own conditions. Null if the state is <see cref="FlowState.Missing"/>.</param>
/// <param name="Problem">Why it is missing or extrapolated.</param>
internal sealed record FlowValue(FlowState State, Quantity? Rate, string? Problem = null);

/// <summary>One reading as it is kept.</summary>
/// <param name="Label">Its name and unit, as in "dP [Pa]".</param>
/// <param name="Value">Null where there was none.</param>
internal sealed record StoredReading(string Label, double? Value, ReadingStatus Status);

/// <summary>The flow at one time, the totals up to then, and the readings that it came from.</summary>
internal sealed record FlowSample(DateTimeOffset Time, FlowValue Flow, FlowTotals Totals, IReadOnlyList<StoredReading> Readings);

/// <summary>The volume that was seen to pass. What passed during a gap is not in it, and is not guessed.</summary>
/// <param name="Volume">In m³. The errors of successive samples are taken as fully correlated, as a calibration's are.</param>
/// <param name="GapSeconds">How long there was no flow to integrate, while recording or between recordings.</param>
/// <param name="ExtrapolatedSeconds">How much of the integrated time had an extrapolated flow.</param>
internal sealed record FlowTotals(DateTimeOffset Since, Quantity Volume, double GapSeconds, double ExtrapolatedSeconds)
{
    public static FlowTotals From(DateTimeOffset since) => new(since, new Quantity(0, 0, 2, "m³"), 0, 0);

    public FlowTotals WithGap(double seconds) => this with { GapSeconds = GapSeconds + seconds };

    /// <summary>By the trapezium rule, if there is a flow at both ends.</summary>
    public FlowTotals With(FlowValue before, FlowValue after, double seconds)
    {
        if (before.Rate is not { } first || after.Rate is not { } second)
        {
            return WithGap(seconds);
        }

        var (u, expanded) = (Summed(one => one.StandardUncertainty), Summed(one => one.ExpandedUncertainty));
        var isExtrapolated = before.State == FlowState.Extrapolated || after.State == FlowState.Extrapolated;
        return this with
        {
            Volume = new Quantity(Summed(one => one.Value), u, u > 0 ? expanded / u : 2, Volume.Unit),
            ExtrapolatedSeconds = ExtrapolatedSeconds + (isExtrapolated ? seconds : 0),
        };

        double Summed(Func<Quantity, double> part) => part(Volume) + (seconds * (part(first) + part(second)) / 2);
    }
}
