using LensScanner.Devices.Boards;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Rigs.Files;
using static System.FormattableString;

namespace LensScanner.Devices.Sensors;

/// <summary>What must hold between the keys of a rig file's sensors.</summary>
internal static class SensorRules
{
    private const int MaxSensors = 32;
    private const int MaxNameLength = 40;

    /// <exception cref="RigFileException">At the first problem.</exception>
    public static void Check(IReadOnlyList<SensorSettings> sensors, FlowSettings flow, RigNode root)
    {
        if (sensors.Count > MaxSensors)
        {
            throw root.Error("sensors", $"cannot have more than {MaxSensors} entries");
        }

        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (index, sensor) in sensors.Index())
        {
            var node = root["sensors"]!.Children[index];
            if (Problem(sensor, sensors.Take(index)) is var (key, cause))
            {
                throw node.Error(key, cause);
            }

            foreach (var (place, reading) in sensor.Readings.Index())
            {
                if ((names.Add(reading.Name) ? Problem(reading, sensor, sensors) : ("name", "is the name of another reading")) is var (inner, why))
                {
                    throw node["readings"]!.Children[place].Error(inner, why);
                }
            }
        }

        if (flow.Model is not null && sensors.Count == 0)
        {
            throw root.Error("flow.model", "needs \"sensors\" to give its inputs");
        }

        if (flow.Model == FlowSettings.SimulatedModel && sensors.Any(sensor => !sensor.IsSimulated && !sensor.Ambient))
        {
            throw root.Error("flow.model", "cannot be \"simulated\" for real sensors; name a model saved by 'transducer fit'");
        }
    }

    private static (string Key, string Cause)? Problem(SensorSettings sensor, IEnumerable<SensorSettings> before) =>
        !sensor.IsSimulated && !BoardPorts.IsI2c(sensor.Port) ? ("port", "must be an I²C bus, such as /dev/i2c-1, or \"simulated\"")
        : !sensor.Part.Addresses.Contains(sensor.BusAddress)
            ? ("address", $"must be one of {string.Join(", ", sensor.Part.Addresses.Order().Select(address => Invariant($"\"0x{address:X2}\"")))}")
        : !sensor.IsSimulated && before.Any(other => other.Port == sensor.Port && other.BusAddress == sensor.BusAddress)
            ? ("address", "is used by another sensor on this bus; give each chip a single entry with all its readings")
        : sensor.Readings.Count is 0 or > 8 ? ("readings", "must have from 1 to 8 entries")
        : null;

    private static (string Key, string Cause)? Problem(ReadingSettings reading, SensorSettings sensor, IReadOnlyList<SensorSettings> all) => reading switch
    {
        _ when !IsLabel(reading.Name) => ("name", $"must have from 1 to {MaxNameLength} characters, and no brackets"),
        _ when !sensor.Part.Ranges.ContainsKey(reading.Of) =>
            ("of", $"must be one of {string.Join(", ", sensor.Part.Ranges.Keys.Select(channel => SettingsBinder.KeyName(channel.ToString())))}"),
        { Unit: not null, Of: < Channel.Ain0 } => ("unit", "applies only to an analog input"),
        { Unit: { } unit } when !IsLabel(unit) => ("unit", $"must have from 1 to {MaxNameLength} characters, and no brackets"),
        { Gain: 0 } => ("gain", "cannot be 0"),
        _ when !IsInterval(reading.Range) => ("range", "must be two numbers, the smaller first"),
        _ when !IsInterval(reading.Band) => ("band", "must be two numbers, the smaller first"),
        { Band: not null } when !sensor.Ambient => ("band", "applies only to an ambient sensor"),
        { CompensateWith: not null, Of: not Channel.DifferentialPressure } => ("compensateWith", "applies only to a differential pressure"),
        { CompensateWith: { } name } when !all.SelectMany(other => other.Readings).Any(other => other.Name == name && other.ValueUnit == "kPa") =>
            ("compensateWith", "must be the name of a reading of absolute pressure in kPa"),
        _ => null,
    };

    private static bool IsLabel(string text) =>
        text.Length is > 0 and <= MaxNameLength && !text.Any(letter => char.IsControl(letter) || letter is '[' or ']');

    private static bool IsInterval(IReadOnlyList<double>? ends) => ends is null || (ends is [var low, var high] && low < high);
}
