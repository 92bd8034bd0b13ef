using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>The temperature that a run's sensors logged, in place of the rig file's or held against it.</summary>
internal static class LoggedTemperature
{
    public const string Disagrees = "temperature";

    /// <summary>In standard uncertainties. A true statement is this far from a sound sensor once in 370 runs.</summary>
    private const double MostDifference = 3;

    /// <summary>A room changes slowly, so this many of a long run's points show its range.</summary>
    private const int PointsRead = 500;

    private const double ZeroCelsius = 273.15;

    /// <summary>Refuses a rig file that names a sensor which no scan would log.</summary>
    public static void Check(RigSettings rig)
    {
        if (rig.Thermal?.Sensor is { } name && !Thermometers(rig).Any(one => one.Reading.Name == name))
        {
            throw new BadInputException($"The rig file's thermal.sensor is \"{name}\", but no ambient sensor has a reading of temperature by that name.");
        }
    }

    /// <returns>The rig as the fit is to take it, and a warning if its temperature is in doubt.</returns>
    public static (RigSettings Rig, Warning? Doubt) Apply(RigSettings rig, Run run, RunStore store)
    {
        if (rig.Thermal is not { } stated || run.PointCount == 0 || !Thermometers(rig).Any())
        {
            return (rig, null);
        }

        var logs = Logs(rig, run, store).ToList();
        if (stated.Sensor is { } name)
        {
            return logs.Find(log => log.Name == name) is { } chosen
                ? (rig with { Thermal = stated with { Temperature = chosen.Celsius, U = double.Hypot(stated.U, chosen.U) } }, null)
                : (rig with { Thermal = stated with { Sensor = null } },
                    new(Disagrees, $"The sensor \"{name}\" gave no reading, so the result is corrected from the stated {Trimmed(stated.Temperature)} °C."));
        }

        var other = logs.Find(log => Math.Abs(log.Celsius - stated.Temperature) > MostDifference * double.Hypot(stated.U, log.U));
        return (rig, other is null ? null : new(
            Disagrees,
            $"The result is corrected from a stated {Trimmed(stated.Temperature)} °C, but \"{other.Name}\" logged {Significant(other.Celsius, 3)} °C. "
            + "Correct the rig file's thermal.temperature, or name the sensor in thermal.sensor."));
    }

    private static IEnumerable<(SensorSettings Sensor, ReadingSettings Reading)> Thermometers(RigSettings rig) =>
        from sensor in rig.Sensors ?? []
        where sensor.Ambient
        from reading in sensor.Readings
        where reading.Of == Channel.Temperature
        select (sensor, reading);

    private static IEnumerable<Log> Logs(RigSettings rig, Run run, RunStore store)
    {
        var ranges = store.AmbientRanges(run.Id, every: (run.PointCount / PointsRead) + 1);

        // A simulated thermometer says nothing of the room that a real lens was in.
        foreach (var (sensor, reading) in Thermometers(rig).Where(one => run.IsSimulated || !one.Sensor.IsSimulated))
        {
            var label = $"{(sensor.IsSimulated ? "simulated " : "")}{reading.Name} [{reading.ValueUnit}]";
            foreach (var (_, least, greatest) in ranges.Where(range => range.Name == label))
            {
                var middle = (least + greatest) / 2;
                var fromRange = (greatest - least) / Math.Sqrt(12);
                yield return new(reading.Name, reading.ValueUnit == "K" ? middle - ZeroCelsius : middle, double.Hypot(reading.U, fromRange));
            }
        }
    }

    private sealed record Log(string Name, double Celsius, double U);
}
