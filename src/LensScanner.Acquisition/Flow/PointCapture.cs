using System.Text.Json.Serialization;
using LensScanner.Devices;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using MathNet.Numerics.Statistics;

namespace LensScanner.Acquisition.Flow;

/// <summary>One reading, averaged while a point was captured.</summary>
internal sealed record CapturedReading(string Label, double Mean, double Deviation, int Count);

/// <summary>One row of a calibration table.</summary>
/// <param name="Reference">The flow that the user gave, in m³/s.</param>
internal sealed record CapturedPoint(DateTimeOffset Time, double Reference, IReadOnlyList<CapturedReading> Readings, IReadOnlyList<Warning> Warnings)
{
    /// <summary>Null until it is stored.</summary>
    [JsonIgnore]
    public long? Id { get; init; }
}

internal static class PointCapture
{
    public const double LongestSeconds = 3600;

    // Half the shortest period, so that no reading is missed.
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(25);

    /// <summary>Averages the readings taken from now on: for this long, and until there is one of each.</summary>
    /// <param name="setFlow">Sets a simulated bench to the reference flow.</param>
    /// <exception cref="RigFaultException">A reading was not good. Nothing is captured.</exception>
    public static async Task<CapturedPoint> CaptureAsync(
        this SensorPoller poller, IReadOnlyList<string> names, double reference, double seconds, Action<double>? setFlow, CancellationToken cancellation)
    {
        if (!(Math.Abs(reference) < 1e6) || seconds is not (> 0 and <= LongestSeconds))
        {
            throw new BadInputException($"A capture needs a reference flow below a million m³/s, and a time from 0 to {LongestSeconds} s.");
        }

        setFlow?.Invoke(reference);
        var start = poller.Clock.GetTimestamp();
        var asked = poller.Clock.GetUtcNow();
        var taken = poller.Select(names).ConvertAll(_ => new List<SensorReading>());
        while (poller.Clock.GetElapsedTime(start).TotalSeconds < seconds || taken.Exists(series => series.Count == 0))
        {
            await Task.Delay(Look, poller.Clock, cancellation);
            foreach (var (series, reading) in taken.Zip(poller.Select(names)))
            {
                // A sensor may average over its whole period, which must not reach back to the flow before, be that good or bad.
                var isOfThisFlow = reading.Time >= asked.AddSeconds(reading.Sensor.Period);

                // A stale reading is on its way, or will time out.
                if (reading.Status == ReadingStatus.NoAnswer || (isOfThisFlow && reading.Status is not (ReadingStatus.Good or ReadingStatus.Stale)))
                {
                    throw new RigFaultException($"The point was not captured, because {reading.Problem}.");
                }

                if (reading.IsGood && isOfThisFlow && reading.Time != series.LastOrDefault()?.Time)
                {
                    series.Add(reading);
                }
            }
        }

        var readings = taken.ConvertAll(series =>
        {
            var (mean, deviation) = series.Select(reading => reading.Value).MeanStandardDeviation();
            return new CapturedReading(series[0].Label, mean, series.Count > 1 ? deviation : 0, series.Count);
        });
        var unsteady = readings.Where((reading, index) => reading.Deviation > 3 * taken[index][^1].StandardUncertainty).Select(reading => new Warning(
            "unsteady", Invariant($"{reading.Label} moved by {reading.Deviation:G2} (rms) during the capture; let it settle and take the point again.")));
        return new(poller.Clock.GetUtcNow(), reference, readings, [.. unsteady]);
    }

    /// <summary>What a calibration table holds: the model's inputs, or else the duct's readings, or else all.</summary>
    public static IReadOnlyList<string> CapturedNames(this SensorPoller poller, FlowModel? model)
    {
        var all = poller.Latest;
        return model?.Inputs ?? [.. all.Where(reading => !reading.Sensor.Ambient || all.All(other => other.Sensor.Ambient)).Select(reading => reading.Name)];
    }

    /// <summary>The latest readings of these names.</summary>
    public static List<SensorReading> Select(this SensorPoller poller, IReadOnlyList<string> names)
    {
        var all = poller.Latest;
        return [.. names.Select(name => all.FirstOrDefault(reading => reading.Name == name)
            ?? throw new BadInputException($"The rig has no reading {name}; it has {string.Join(", ", all.Select(reading => reading.Name))}."))];
    }
}
