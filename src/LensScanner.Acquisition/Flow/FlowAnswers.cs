using LensScanner.Devices.Sensors;

namespace LensScanner.Acquisition.Flow;

/// <summary>Sensors and flow as the commands and the API give them.</summary>
internal static class FlowAnswers
{
    /// <summary>The present: every reading, the flow and the volume.</summary>
    public static SensorsAnswer ToAnswer(this FlowMeter meter) => new(meter.Latest?.ToAnswer() ?? new())
    {
        Sensors = [.. meter.Readings.Select(ToAnswer)],
        Simulated = meter.IsSimulated,
        StorageProblem = meter.StorageProblem,
    };

    public static FlowSampleAnswer ToAnswer(this FlowSample sample) => new()
    {
        Time = sample.Time,
        Flow = sample.Flow.Rate,
        State = sample.Flow.State.Word(),
        Problem = sample.Flow.Problem,
        Volume = sample.Totals.Volume,
        Since = sample.Totals.Since,
        GapSeconds = sample.Totals.GapSeconds,
        ExtrapolatedSeconds = sample.Totals.ExtrapolatedSeconds,
        PulsatingSeconds = sample.Totals.PulsatingSeconds,
        Readings = sample.Readings.Select(reading =>
            new LoggedReading(reading.Label, reading.Value, reading.Status == ReadingStatus.Good ? null : reading.Status.Word())),
    };

    public static IEnumerable<FlowSampleAnswer> ToAnswers(this IEnumerable<FlowSample> samples) => samples.Select(ToAnswer);

    public static CapturedPointAnswer ToAnswer(this CapturedPoint point) => new(
        point.Time,
        point.Reference,
        [.. point.Readings.Select(reading => new CapturedReadingAnswer(reading.Label, reading.Mean, reading.Deviation, reading.Count))],
        point.Warnings)
    {
        Id = point.Id,
    };

    public static FlowModelAnswer ToAnswer(this ModelKeeper models) => new()
    {
        Source = models.Choice?.Source ?? (models.Current is null ? FlowModelSource.None : FlowModelSource.RigFile),
        Since = models.Choice?.Time,
        Description = models.Choice?.Description,
        Inputs = InputAnswer.ListOf(models.Current?.Transducer.Inputs ?? []),
        Conditions = InputAnswer.ListOf(models.Current?.Conditions ?? []),
        Synthetic = models.Current?.IsSynthetic ?? false,
        CanAdjust = models.Adjustable is not null,
        Warnings = models.Warnings,
    };

    private static SensorReadingAnswer ToAnswer(SensorReading reading) => new(
        reading.Name,
        reading.Value,
        reading.StandardUncertainty,
        reading.Unit,
        reading.Status.Word(),
        reading.Problem,
        reading.IsOutOfBand,
        reading.Time,
        reading.Sensor.Description,
        reading.Sensor.IsSimulated);
}
